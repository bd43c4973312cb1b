"""How far the price index reaches."""

YEARS_BEYOND_INDEX = 2
"""For this many years after the price index ends, its last year stands in."""
