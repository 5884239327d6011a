"""Starts our own program as another process, which imports nothing from the user's folder."""

import os
import subprocess
import sys
from pathlib import Path
from typing import IO, Any

_ROOT = Path(__file__).resolve().parents[2]
READY = "ready"


def python(module: str, *arguments: str, **options: Any) -> "subprocess.Popen[bytes]":
    """-P keeps the current folder off the path. Editors also put a project on PYTHONPATH."""
    theirs = {Path.cwd().resolve(), Path(sys.argv[0] if sys.argv else "").resolve().parent}
    paths = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
    kept = [str(_ROOT), *(path for path in paths if Path(path).resolve() not in theirs)]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(kept), "PYTHONUTF8": "1"}
    command = [sys.executable, "-P", "-m", module, *arguments]
    return subprocess.Popen(command, env=environment, **options)


def ask(task: str, data: IO[bytes], *arguments: str) -> bytes:
    """Have a recording saved or examined, and wait for the answer."""
    pipe = subprocess.PIPE
    with data:
        process = python(
            "explorer.cli.helper", task, *arguments, stdin=data, stdout=pipe, stderr=pipe
        )
    answer, complaint = process.communicate()
    if process.returncode:
        raise OSError(complaint.decode(errors="replace").strip().rpartition("\n")[2])
    return answer


class Window:
    """It outlives the program that opened it. On a pipe, it says how many generations it wants."""

    def __init__(self, task: str, data: IO[bytes], *arguments: str) -> None:
        with data:
            self.process = python(
                "explorer.cli.helper",
                task,
                *arguments,
                stdin=data,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                start_new_session=True,  # Ctrl+C is for the loop
            )
        _open_windows[:] = [one for one in _open_windows if one.poll() is None] + [self.process]
        assert self.process.stdout is not None
        self._pipe, self._wanted = self.process.stdout, 1
        first = self._pipe.readline().decode(errors="replace").strip()
        if first != READY:
            self.let_go()
            raise OSError(first or "The window could not start. Try `constraint-explorer` alone.")

    def wait_for_demand(self, published: int) -> bool:
        """Block until it wants more than it has. False if it is gone."""
        while self._wanted <= published:
            line = self._pipe.readline()
            if not line.strip().isdigit():
                return False
            self._wanted = int(line)
        return True

    def let_go(self) -> None:
        self._pipe.close()


_open_windows: "list[subprocess.Popen[bytes]]" = []  # so that a closed one leaves no zombie
