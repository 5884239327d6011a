#!/usr/bin/env python3
"""Set up Constraint Explorer in .venv and start it. Needs only Python 3.11 or later.

python3 run.py [ARGUMENTS]     the same as: constraint-explorer [ARGUMENTS]
python3 run.py test [OPTIONS]  the tests
python3 run.py lint            ruff, mypy and import-linter
python3 run.py benchmark       the benchmarks
python3 run.py pictures        makes the pictures of the manual and the lessons

On Windows, write py in place of python3.
"""

import ctypes
import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
WINDOWS = sys.platform == "win32"


def program(name: str) -> str:
    """A program of .venv, by its full name: before Python 3.12 nothing adds .exe to a path."""
    return str(VENV / "Scripts" / f"{name}.exe" if WINDOWS else VENV / "bin" / name)


PYTHON = program("python")

# What Qt loads on Linux, with the Debian or Ubuntu package of each.
OFFSCREEN = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libX11.so.6": "libx11-6",
    "libxkbcommon.so.0": "libxkbcommon0",
}
XCB = "cursor0 icccm4 image0 keysyms1 randr0 render0 render-util0 shape0 shm0 sync1 util1 xfixes0"
WINDOW = {f"libxcb-{p[:-1]}.so.{p[-1]}": f"libxcb-{p}" for p in [*XCB.split(), "xkb1"]}
WINDOW |= {"libX11-xcb.so.1": "libx11-xcb1", "libxkbcommon-x11.so.0": "libxkbcommon-x11-0"}


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def succeeds(*command: str) -> bool:
    """Set-up talks on standard error, so that results on standard output stay clean."""
    return subprocess.call(command, stdout=sys.stderr) == 0


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def system_libraries(needed: dict[str, str]) -> None:
    missing = [library for library in needed if not loads(library)]
    if not missing:
        return
    if shutil.which("apt-get"):
        packages = [needed[library] for library in missing]
        commands = [["apt-get", "update"], ["apt-get", "install", "-y", *packages]]
    elif shutil.which("dnf"):
        commands = [["dnf", "install", "-y", *(f"{library}()(64bit)" for library in missing)]]
    else:
        return say(f"Qt needs these libraries; install them first: {' '.join(missing)}")
    if os.geteuid() != 0 or not [succeeds(*command) for command in commands][-1]:
        lines = (" ".join(f"'{w}'" if "(" in w else w for w in command) for command in commands)
        say("Qt needs some system libraries. Install them with:")
        say("    " + " && ".join(f"sudo {line}" for line in lines))


def browser() -> None:
    """The tests play exported pages in Chromium, and skip that where there is none."""
    if not shutil.which("chromium") and shutil.which("apt-get") and os.geteuid() == 0:
        succeeds("apt-get", "update")
        succeeds("apt-get", "install", "-y", "--no-install-recommends", "chromium")
    if not shutil.which("chromium"):
        say("There is no `chromium` command, so the tests of exported pages will be skipped.")


def install(extra: str) -> None:
    """Install again only when the project's requirements or its place have changed."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = VENV / f"installed-{extra or 'base'}"
    usable = os.path.isfile(PYTHON) and os.path.isfile(program("pip"))
    if usable and stamp.exists() and stamp.read_text() == wanted:
        return
    say("Installing into .venv; the first time this takes a minute or two.")
    if not usable and not succeeds(sys.executable, "-m", "venv", "--clear", str(VENV)):
        sys.exit("Cannot make .venv. On Debian or Ubuntu: sudo apt-get install python3-venv")
    target = f"{ROOT}[{extra}]" if extra else str(ROOT)
    # An older release with a wheel is better than a newer one that needs a compiler.
    options = ["-q", "--disable-pip-version-check", "--prefer-binary"]
    if not succeeds(PYTHON, "-m", "pip", "install", *options, "-e", target):
        sys.exit("The installation failed; pip's message is above.")
    stamp.write_text(wanted)
    if extra != "lint":  # whatever fails here is compiled when it is first used
        say("Compiling the algorithms, so that none has to wait later; this takes half a minute.")
        succeeds(PYTHON, "-m", "compileall", "-q", str(ROOT / "algorithms"), str(ROOT / "explorer"))
        succeeds(PYTHON, "-P", "-m", "algorithms.studies.warm_up")


def main(words: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"Python 3.11 or later is needed; this is {sys.version.split()[0]}.")
    task, rest = (words[0], words[1:]) if words else ("", [])
    tasks = {
        "test": [[PYTHON, "-m", "pytest", *(rest or ["-n", "2", "--dist", "worksteal"])]],
        "benchmark": [[PYTHON, "-m", "tests.benchmarks", *rest]],
        "pictures": [[PYTHON, "-m", "tests.pictures"]],
        "lint": [
            [PYTHON, "-m", "ruff", "check", "."],
            [PYTHON, "-m", "ruff", "format", "--check", "."],
            [PYTHON, "-m", "mypy"],
            [program("lint-imports")],
        ],
    }
    if sys.platform.startswith("linux") and task not in (
        "--version",
        "lint",
        "list",
        "run",
        "study",
        "check",
        "reproduce",
    ):
        unseen = task in ("test", "pictures", "render", "bias")
        system_libraries(OFFSCREEN if unseen else OFFSCREEN | WINDOW)
    if task == "test":
        browser()
    install(task if task in tasks else "")
    if task in tasks:
        return max(abs(subprocess.call(command, cwd=ROOT)) for command in tasks[task])
    command = [program("constraint-explorer"), *words]
    if not WINDOWS:
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # the command gets Ctrl+C too, and answers it
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
