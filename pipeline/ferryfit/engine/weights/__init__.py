"""Lightship, deadweight, and the balance between mass and displacement."""
