"""What looks wrong in a run, and experiments on an optimiser.

The experiments run in a user's own process, so they import nothing of `algorithms`.
"""
