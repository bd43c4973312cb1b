"""Stage 3: models are fitted, cross-validated, gated and set against their publications."""
