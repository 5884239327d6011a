"""Checks a function from a file in a process of its own, where its folder's modules come first.

Each line of its output is JSON: a finding, the progress, or why the file cannot be used.
"""

import base64
import json
import linecache
import os
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from dataclasses import asdict
from pathlib import Path
from types import ModuleType
from typing import Any

from explorer.attach import child
from explorer.attach.errors import described
from explorer.checks.bench import Bench
from explorer.checks.experiments import FORM, experiments, require_form
from explorer.checks.finding import FAULT, Finding
from explorer.checks.trial import Optimiser

_PATIENCE = 75.0  # seconds between two trials; a trial's own limits are shorter


def in_a_process(
    path: Path, source: str, name: str, seed: int, report: Callable[[float], None]
) -> Iterator[Finding]:
    """Raises ValueError if the file has no such function, or fails before it is tried."""
    pipe, lines = subprocess.PIPE, queue.Queue[bytes]()
    arguments = str(path.resolve()), name, str(seed)
    with child.python(__name__, *arguments, stdin=pipe, stdout=pipe) as process:

        def listen() -> None:
            for line in process.stdout or ():
                lines.put(line)
            lines.put(b"")

        assert process.stdin is not None
        process.stdin.write(json.dumps(source).encode() + b"\n")
        process.stdin.flush()  # it stays open, and its end tells the other that we are gone
        threading.Thread(target=listen, daemon=True).start()
        try:
            while line := lines.get(timeout=_PATIENCE):
                kind, content = json.loads(line)
                if kind == "refusal":
                    raise ValueError(content)
                if kind == "progress":
                    report(content)
                elif kind == "finding":
                    content["recording"] = base64.b64decode(content["recording"])
                    yield Finding(**content | {"answers": tuple(map(tuple, content["answers"]))})
                elif kind == "done":
                    return
            text = f"It ended its whole process, with the status {process.wait()}."
            yield Finding("crashes", FAULT, text)
        except queue.Empty:
            yield Finding("hangs", FAULT, f"It hangs: nothing happened for {_PATIENCE:.0f} s.")
        finally:
            process.kill()


def _function(path: Path, source: str, name: str) -> Optimiser:
    module = ModuleType(path.stem)
    module.__file__ = str(path)
    sys.path.insert(0, str(path.parent))
    sys.modules.setdefault(path.stem, module)
    sys.argv = [str(path)]
    linecache.cache[str(path)] = len(source), None, source.splitlines(keepends=True), str(path)
    try:
        exec(compile(source, path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise ValueError(f"{path.name} cannot be loaded: {described(error)}") from None
    if not callable(function := vars(module).get(name)):
        own = (k for k, v in vars(module).items() if getattr(v, "__module__", "") == path.stem)
        raise ValueError(
            f"{path.name} has no function '{name}'. It defines: {', '.join(own) or 'none'}. The "
            f"form is {FORM}."
        )
    require_form(function)
    return function


def _serve(path: str, name: str, seed: str) -> None:
    results = open(os.dup(1), "w", buffering=1)  # noqa: SIM115
    os.dup2(2, 1)  # what the optimiser prints must not mix with the results
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    source = json.loads(sys.stdin.buffer.readline())
    parent = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=lambda: os.read(parent, 1) or os._exit(1), daemon=True).start()

    def send(kind: str, content: Any = None) -> None:
        sys.stdout.flush()
        print(json.dumps([kind, content]), file=results)

    try:
        optimiser = _function(Path(path), source, name)
    except ValueError as error:
        return send("refusal", str(error))
    bench = Bench(optimiser, int(seed), beat=lambda: send("alive"))
    for finding in experiments(bench, lambda share: send("progress", share)):
        send(
            "finding", asdict(finding) | {"recording": base64.b64encode(finding.recording).decode()}
        )
    send("done")


if __name__ == "__main__":
    _serve(*sys.argv[1:])
