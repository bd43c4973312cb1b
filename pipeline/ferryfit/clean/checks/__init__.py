"""Validation of the tables, with a suggested fix for each fault where one is likely."""
