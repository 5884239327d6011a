"""Every command, with its menu entry and its key."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QInputDialog, QMenu

from algorithms.basics.files import ASSETS
from algorithms.methods.pymoo_bridge import NAMES as PYMOO_NAMES
from algorithms.methods.registry import find_algorithm
from algorithms.runs.events import KINDS, Event
from explorer.model.lesson import shipped_lessons
from explorer.panels.details import TABS
from explorer.window.documents import recent_files

if TYPE_CHECKING:
    from explorer.window.main_window import MainWindow

ICONS = {
    "reset": "mdi6.skip-backward",
    "step_back": "mdi6.skip-previous",
    "phase_back": "mdi6.chevron-left",
    "play": "mdi6.play",
    "phase": "mdi6.chevron-right",
    "step": "mdi6.skip-next",
    "finish": "mdi6.skip-forward",
}
_ASKED = {  # events that need a number: the question, and the least, usual and greatest answer
    "feasible-share": ("Feasible share, from 0 to 1", 0, 0.5, 1),
    "stalls": ("Generations without improvement", 1, 20, 1e9),
    "generation": ("Generation", 0, 0, 1e9),
}


class Menus:
    """The transport's actions come first, since the tabs show them as buttons."""

    def __init__(self, window: "MainWindow") -> None:
        self.window = window
        self.actions: dict[str, QAction] = {}
        self.explorer_only: list[QAction] = []
        bar = window.menuBar()
        self.file, self.run, self.view, self.lessons, self.help = (
            bar.addMenu(title) for title in ("&File", "&Run", "&View", "&Lessons", "&Help")
        )
        self._fill_run()

    def add(
        self, menu: QMenu, name: str, text: str, keys: str, command: Callable[[], object]
    ) -> QAction:
        self.actions[name] = action = QAction(text, self.window)
        action.setShortcuts([QKeySequence(key) for key in keys.split()])
        action.setToolTip(text.replace("&", "") + (f" ({keys.split()[0]})" if keys else ""))
        action.triggered.connect(lambda: self.window.guarded(command))
        menu.addAction(action)
        self.window.addAction(action)  # so that its key works while the menu bar is hidden
        return action

    def _fill_run(self) -> None:
        window, add = self.window, partial(self.add, self.run)
        add("play", "&Play or pause", "Space", lambda: window.transport.toggle())
        add("step", "Next &generation", "Right", lambda: window.transport.step())
        add("step_back", "Previous generation", "Left", lambda: window.transport.step_back())
        add("phase", "Next p&hase", "Shift+Right .", lambda: window.playback.step_phase())
        add(
            "phase_back",
            "Previous phase",
            "Shift+Left ,",
            lambda: window.playback.step_phase_back(),
        )
        add("reset", "&Reset to the start", "Home Ctrl+Left", lambda: window.transport.reset())
        add("finish", "Run to the &end", "End Ctrl+Right", lambda: window.transport.finish())
        add("forward", "Clicker: forward", "PgDown", lambda: window.click(1))
        add("backward", "Clicker: back", "PgUp", lambda: window.click(-1))
        self.run.addSeparator()
        add("faster", "&Faster", "+ =", lambda: window.transport.shift_speed(1))
        add("slower", "&Slower", "-", lambda: window.transport.shift_speed(-1))
        self.run.addSeparator()
        self.until = self.run.addMenu("Run &until")
        for kind, (words, _) in KINDS.items():
            text = words.capitalize().format("N") + "…" * (kind in _ASKED)
            self.add(
                self.until,
                kind,
                text,
                "Ctrl+G" * (kind == "generation"),
                partial(self._run_until, kind),
            )
        add("next_event", "Next event on the timeline", "N", lambda: window.playback.to_mark(True))
        add("previous_event", "Previous event", "B", lambda: window.playback.to_mark(False))
        self.run.addSeparator()
        add(
            "next_individual",
            "Select the next individual",
            "]",
            lambda: window.playback.select_next(1),
        )
        add(
            "previous_individual",
            "Select the previous individual",
            "[",
            lambda: window.playback.select_next(-1),
        )
        add("escape", "Deselect, or stop presenting", "Esc", window.escape)
        names = (
            "phase",
            "phase_back",
            *KINDS,
            "next_event",
            "previous_event",
            "next_individual",
            "previous_individual",
        )
        self.explorer_only += [self.actions[name] for name in names]

    def _run_until(self, kind: str) -> None:
        value, accepted = 0.0, True
        if kind in _ASKED:
            question, least, usual, most = _ASKED[kind]
            value, accepted = QInputDialog.getDouble(
                self.window, "Run until", question, usual, least, most, 2 * (most == 1)
            )
        if accepted and kind == "generation" and (frame := self.window.playback.frame):
            self.window.playback.seek(frame.can.generation_called(int(value)))
        elif accepted:
            self.window.playback.run_until(Event(kind, value))

    def complete(self) -> None:
        """The menus that need the explorer to exist."""
        self._fill_file()
        self._fill_view()
        window = self.window
        for number, (path, title) in enumerate(shipped_lessons().items(), 1):
            self.add(
                self.lessons,
                path.stem,
                f"&{number}  {title}",
                "",
                partial(window.documents.open, path),
            )
        self.lessons.addSeparator()
        bookmark = self.add(
            self.lessons,
            "bookmark",
            "&Bookmark this moment…",
            "Ctrl+B",
            window.lessons.add_bookmark,
        )
        self.explorer_only.append(bookmark)
        self.add(self.lessons, "bookmarks", "&Your lesson…", "", window.lessons.bookmarks.show)
        self.add(self.lessons, "leave", "Lea&ve the lesson", "", window.lessons.leave)
        self.add(self.help, "manual", "&Manual and keys", "F1 Ctrl+/", window.show_manual)

    def _fill_file(self) -> None:
        window, add = self.window, partial(self.add, self.file)
        documents, exports = window.documents, window.exports
        add("new", "&New problem", "Ctrl+N", documents.edit)
        add("edit", "&Edit this problem, or a copy", "Ctrl+E", documents.edit_current)
        add("open", "&Open…", "Ctrl+O", documents.choose)
        self.recent = self.file.addMenu("Open &recent")
        self.recent.aboutToShow.connect(self._fill_recent)
        examples = self.file.addMenu("Open e&xample")
        for path in sorted((ASSETS / "examples").glob("*.*")):
            self.add(examples, path.name, path.name, "", partial(documents.open, path))
        theirs = self.file.addMenu("Step a p&ymoo algorithm")
        for key, title in PYMOO_NAMES.items():
            self.add(theirs, f"pymoo:{key}", title, "", partial(self._use, f"pymoo:{key}"))
        add("reload", "Re&load your files", "F5 Ctrl+R", documents.reload)
        add("restore", "Res&tore work from a crash", "", self._restore).setEnabled(False)
        add("discard", "&Discard work from a crash", "", window.recovery.discard).setEnabled(False)
        self.file.addSeparator()
        add("save", "&Save", "Ctrl+S", documents.save)
        add("save_as", "Save &as…", "Ctrl+Shift+S", lambda: documents.save(True))
        self.file.addSeparator()
        add("figure", "Export a &figure…", "Ctrl+Shift+E", exports.figure)
        add("copy", "&Copy the figure", "Ctrl+Shift+C", exports.copy)
        self.explorer_only += [
            add("animation", "Export an ani&mation…", "", exports.animation),
            add("populations", "Export &populations as CSV…", "", exports.populations),
            add("curves", "Export cur&ves as CSV…", "", exports.curves),
        ]
        self.file.addSeparator()
        add("quit", "&Quit", "Ctrl+Q", window.close)

    def _restore(self) -> None:
        recovery = self.window.recovery
        if work := recovery.offered:
            self.window.documents.restore(work, lambda: recovery.restored(work))

    def _use(self, algorithm: str) -> None:
        self.window.show_tab("explorer").change(lambda setup: setup.by(find_algorithm(algorithm)))

    def _fill_recent(self) -> None:
        self.recent.clear()
        for name in recent_files():
            opener = partial(self.window.documents.open, Path(name))
            self.recent.addAction(name.replace("&", "&&"), partial(self.window.guarded, opener))
        if self.recent.isEmpty():
            self.recent.addAction("Nothing yet").setEnabled(False)

    def _fill_view(self) -> None:
        window, add = self.window, partial(self.add, self.view)
        planes, details = window.explorer.planes, window.explorer.details
        for number, (name, title) in enumerate(window.TITLES.items(), 1):
            add(f"tab:{name}", title, f"Ctrl+{number}", partial(window.show_tab, name))
        self.view.addSeparator()
        add("follow", "&Follow the population", "F", window.toggle_follow)
        below = self.view.addMenu("&Under the planes")
        self.explorer_only += [
            add(
                "region",
                "Zoom to the feasible re&gion",
                "G",
                lambda: planes.toggle_camera("feasible"),
            ),
            add("box", "Show the &whole box", "H", planes.space.fit),
            add("parallel", "&All variables", "P", planes.toggle_parallel),
            add("linear", "&Linear G axis", "L", planes.toggle_scale),
            add("curve", "Next &curve", "C", details.cycle_curve),
            *(
                self.add(
                    below, f"details:{name}", title, str(number), partial(details.set_tab, name)
                )
                for number, (name, title) in enumerate(TABS.items(), 1)
            ),
        ]
        panels = self.view.addMenu("&Panels")
        panels.addActions([dock.toggleViewAction() for dock in window.explorer.docks.values()])
        self.add(panels, "layout", "Reset the layout", "", window.reset_layout)
        self.view.addSeparator()
        add("dark", "&Dark theme", "Ctrl+D", window.toggle_theme).setCheckable(True)
        add("present", "P&resent", "F11 Ctrl+Shift+F", window.toggle_presenting).setCheckable(True)
