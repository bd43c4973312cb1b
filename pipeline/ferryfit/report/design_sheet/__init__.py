"""The design sheet: one description of a design, written out as a page or as a workbook."""
