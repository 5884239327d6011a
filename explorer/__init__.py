"""The desktop program and the command line.

The four functions here are its public interface. Importing them loads neither Qt nor numba.
"""

from explorer.attach.watching import watch
from explorer.calls import check, figure, show

__all__ = ["check", "figure", "show", "watch"]
