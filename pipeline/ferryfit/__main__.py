"""`python -m ferryfit`."""

from ferryfit.cli import main

main()
