"""Resistance and powering."""
