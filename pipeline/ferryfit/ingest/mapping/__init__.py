"""Decide which field of the dictionary each column holds."""
