"""Corrections to the raw data: the ledger, amendments, and rows that share a key."""
