"""The clean tables as CSV files and as a DuckDB database."""
