"""Find the tables on a sheet: their header rows, their data rows and their total rows."""
