"""Running a Python file that the user has opened, and reporting its errors by their line."""

import importlib.util
import linecache
import sys
import traceback
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from algorithms.basics.errors import InputError
from algorithms.basics.files import read_text
from algorithms.basics.kernel import Array
from algorithms.basics.words import point


class UserCodeError(InputError):
    """An exception in the user's file, with their line and the point that caused it."""

    def __init__(self, error: BaseException, filename: str, x: Array | None = None) -> None:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == filename]
        self.line = frames[-1].lineno if frames else None
        self.x = x
        cause = str(error)
        if isinstance(error, SyntaxError) and error.filename == filename:
            self.line, cause = error.lineno, error.msg
        place = Path(filename).name + (f", line {self.line}" if self.line else "")
        message = f"{place}: {type(error).__name__}: {cause}"
        if self.line:
            message += "\n    " + linecache.getline(filename, self.line).strip()
        if x is not None:
            message += f"\nat x = {point(x, 17)}"
        super().__init__(message)


@dataclass(frozen=True)
class Script:
    """A Python file as it was when it was read."""

    path: str
    source: str

    @classmethod
    def read(cls, path: Path) -> "Script":
        return cls(str(path.resolve()), read_text(path).text)

    @property
    def stem(self) -> str:
        return Path(self.path).stem

    def run(self) -> ModuleType:
        """Execute the file. Call this only for a file that the user opened or agreed to."""
        module = ModuleType(f"_constraint_explorer_script_{self.stem}")
        module.__file__ = self.path
        sys.modules[module.__name__] = module  # dataclasses look their module up
        lines = self.source.splitlines(keepends=True)
        linecache.cache[self.path] = (len(self.source), None, lines, self.path)
        folder = str(Path(self.path).parent)
        if folder not in sys.path:
            sys.path.append(folder)  # for modules that lie beside it
        try:
            exec(compile(self.source, self.path, "exec"), module.__dict__)
        except (Exception, SystemExit) as error:
            raise UserCodeError(error, self.path) from error
        return module


def require_extra(module: str, extra: str) -> None:
    """Raise a ValueError that says how to install an optional dependency, if it is missing."""
    if importlib.util.find_spec(module) is None:
        raise InputError(
            f"This needs the '{extra}' extra. In the project's folder, run: "
            f'{sys.executable} -m pip install ".[{extra}]"'
        )
