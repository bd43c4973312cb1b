"""What the engine takes from real ships: factors, error bands and parent ships."""
