"""Stage 3: declared models are fitted, cross-validated, gated and set against their publications."""
