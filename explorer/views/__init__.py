"""Painting scenes, on screen or into a file."""
