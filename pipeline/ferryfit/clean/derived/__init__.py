"""Values that are computed from the printed ones."""
