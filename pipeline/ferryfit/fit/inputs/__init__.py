"""The rows that each model is fitted to."""
