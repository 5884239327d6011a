"""The error for what a user can put right, as distinct from a fault of ours."""


class InputError(ValueError):
    """Its message names the cause and the way out, and is shown without a traceback."""


class DoubtfulInput(UserWarning):
    """A file was read, but perhaps not as its author meant it."""
