"""Variation. Each operator returns a record of its draws, from which it can be drawn."""
