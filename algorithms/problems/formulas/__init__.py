"""The formula language: read, checked, flattened and run without Python's `eval`."""
