"""The main dimensions and the shape of the hull."""
