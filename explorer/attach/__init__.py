"""What runs inside a user's own program. It loads NumPy and nothing else of ours.

Their folder may hold an `algorithms.py` that hides our package, so none of this may import it.
"""
