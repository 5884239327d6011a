"""Keeps the last state on disk, so that it can be offered after a crash."""

import contextlib
import secrets
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QLockFile, QStandardPaths, QTimer

if TYPE_CHECKING:
    from explorer.window.main_window import MainWindow

_EVERY = 10_000  # milliseconds
_LONGEST_PLAY = 6  # saving makes a playing run stutter, so it waits up to this many turns


def _lock_for(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # only the death of its process frees it
    return lock


class Recovery:
    """Each window has a file of its own, locked while it lives and removed when it closes."""

    def __init__(self, window: "MainWindow") -> None:
        self.window = window
        place = QStandardPaths.StandardLocation.AppLocalDataLocation
        self.folder = Path(QStandardPaths.writableLocation(place)) / "recovery"
        with contextlib.suppress(OSError):
            self.folder.mkdir(parents=True, exist_ok=True)
        self.path = self.folder / f"{secrets.token_hex(6)}.cxs"
        self._lock = _lock_for(self.path)
        self._kept: object = None
        self._waited = 0
        self._offered: list[Path] = []
        self.timer = QTimer(window, interval=_EVERY)
        self.timer.timeout.connect(self.keep)
        if self._lock.tryLock(0):
            self.timer.start()

    def keep(self) -> None:
        window = self.window
        playback, editor = window.explorer.playback, window.explorer.editor
        self._waited += 1
        if playback.frame is None or (playback.playing and self._waited < _LONGEST_PLAY):
            return
        extra: dict[str, Any] = {}
        if editor.dirty:
            extra["draft"] = [editor.draft.source, str(editor.path or ""), editor.fields()]
        if window.lessons.bookmarks.dirty:
            extra["bookmarks"] = list(window.lessons.bookmarks.steps)
        state = id(playback.setup), playback.frame.position, playback.current, extra
        if state != self._kept:
            self._kept, self._waited = state, 0
            window.documents.write(self.path, lambda: None, extra, quietly=True)

    def offer(self) -> bool:
        """Offer the newest state that a dead window left behind."""
        for path in sorted(self.folder.glob("[!.]*.cxs"), key=lambda path: path.stat().st_mtime):
            lock = _lock_for(path)
            if path != self.path and lock.tryLock(0):
                lock.unlock()
                self._offered = [path]
        for path in self._offered:
            action = (
                "Restore it",
                lambda path=path: self.window.guarded(lambda: self._restore(path)),
            )
            self.window.banner.say(
                "Constraint Explorer did not close properly. Its last state was kept.",
                "note",
                action,
            )
        return bool(self._offered)

    def _restore(self, path: Path) -> None:
        def then(view: dict[str, Any]) -> None:
            explorer = self.window.explorer
            for step in view.get("bookmarks", []):
                self.window.lessons.bookmarks.add(step)
            if draft := view.get("draft"):
                explorer.editor.blockSignals(True)  # the restored run stays where it was
                explorer.editor.edit(draft[0], Path(draft[1]) if draft[1] else None, draft[2])
                explorer.editor.blockSignals(False)
                explorer.docks["Problem editor"].show()

        self.window.documents.open_session(path, then)

    def close(self) -> None:
        self.timer.stop()
        for path in (self.path, *self._offered):
            with contextlib.suppress(OSError):
                path.unlink()
        self._lock.unlock()
