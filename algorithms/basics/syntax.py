"""Parsing Python source from any thread."""

import ast
import gc
import threading

_lock = threading.Lock()


def parse(source: str | bytes) -> ast.Module:
    """Like `ast.parse`, which before Python 3.11.8 fails if another parse overlaps it.

    Only a garbage collection lets other code run in the middle of a parse, so none may start.
    """
    with _lock:
        collecting = gc.isenabled()
        gc.disable()
        try:
            return ast.parse(source)
        finally:
            if collecting:
                gc.enable()
