"""`python -m ferryfit`."""

from ferryfit.cli import script

script()
