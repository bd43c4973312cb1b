"""The `fit` command: a regression on any table, outside the declared models."""
