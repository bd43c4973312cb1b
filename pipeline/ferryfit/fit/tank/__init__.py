"""Laws of residuary resistance from tank runs, for the bundled series and for a user's own."""
