"""Stage 4: versioned coefficient releases, their checks, differences and exports."""
