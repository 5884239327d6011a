"""Stepping, history, breakpoints and session files."""
