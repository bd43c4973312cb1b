"""Judge a fit: its gates, its findings, and its agreement with the publication."""
