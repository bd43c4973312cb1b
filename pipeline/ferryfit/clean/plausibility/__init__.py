"""Questions about values that are possible, but unlikely beside their ships' other figures."""
