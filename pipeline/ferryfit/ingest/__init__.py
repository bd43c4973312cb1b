"""Stage 1: read tables from the files that people save, and give each cell a type."""
