"""Stage 2: corrections, derived values and validation give the clean tables."""
