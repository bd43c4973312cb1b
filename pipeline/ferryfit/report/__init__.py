"""Stage 5: what people read, in the terminal, as JSON and as one HTML file."""
