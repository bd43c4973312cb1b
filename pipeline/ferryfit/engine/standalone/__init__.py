"""Estimates that can be made without a design: stability, bow height and economics."""
