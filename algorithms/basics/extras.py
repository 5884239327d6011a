"""Optional dependencies, and the command that adds one to this installation."""

import importlib.util
import os
import shlex
import subprocess
import sys
from pathlib import Path

from algorithms.basics.errors import InputError

REQUIREMENTS = {
    "cluster": "dask[distributed]>=2025.1",
    "pymoo": "pymoo>=0.6.2",
    "video": "imageio-ffmpeg>=0.5",
}


def install_command(extra: str) -> str:
    """It names the library, not this project, so that the installation itself is left as it is."""
    requirement = f'"{REQUIREMENTS[extra]}"'
    home = Path(sys.prefix)
    quote = subprocess.list2cmdline if os.name == "nt" else shlex.join
    python = quote([sys.executable])
    if (home / "pipx_metadata.json").exists():
        return f"pipx inject {home.name} {requirement}"
    if (home / "uv-receipt.toml").exists() or importlib.util.find_spec("pip") is None:
        return f"uv pip install --python {python} {requirement}"
    return f"{python} -m pip install {requirement}"


def require_extra(module: str, extra: str) -> None:
    """Raise an InputError that says how to install an optional dependency, if it is missing."""
    if importlib.util.find_spec(module) is None:
        raise InputError(f"This needs the '{extra}' extra. Run: {install_command(extra)}")
