"""Constraint handling: each handler turns a pool into a ranking and its reasons."""
