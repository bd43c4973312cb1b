"""The summaries that the report and the terminal share."""
