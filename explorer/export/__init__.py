"""Figures and animations, made from the same scenes as the window."""
