"""The main window: tabs, theme, presenting, and where errors go."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

import qtawesome
from PySide6.QtCore import QByteArray, QEvent, QObject, QSettings, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent, QShowEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QMainWindow,
    QMessageBox,
    QStackedWidget,
    QTabBar,
    QWidget,
)

from algorithms.basics.errors import InputError
from explorer.model.consent import Consent
from explorer.model.playback import Opening, Playback, Update
from explorer.model.race import Race
from explorer.model.recovery import Recovery
from explorer.model.transport import PHASES
from explorer.panels import dialogs
from explorer.panels.banner import Banner
from explorer.panels.manual import Manual
from explorer.panels.widgets import column, holding
from explorer.views.look import DARK, LIGHT, Look
from explorer.window.documents import Documents
from explorer.window.explorer_tab import ExplorerTab
from explorer.window.exports import Exports
from explorer.window.lessons import Lessons
from explorer.window.menus import ICONS, Menus
from explorer.window.tab import Tab
from explorer.window.theme import apply_theme, colour_warnings
from explorer.window.waiting import WaitingNotice

HINT = (
    "Press Space to play, → for one generation, or Shift+→ for one phase of it. Click a point to "
    "ask why it is there. The Lessons menu has guided tours; F1 lists the keys."
)


class MainWindow(QMainWindow):
    explorer: ExplorerTab
    playback: Playback
    documents: Documents
    exports: Exports
    lessons: Lessons
    recovery: Recovery

    TITLES: ClassVar = {
        "explorer": "Explorer",
        "compare": "Side by side",
        "lab": "Search-bias lab",
        "study": "Study",
    }

    def __init__(self) -> None:
        super().__init__()
        self.look: Look = DARK if QSettings().value("dark", False, bool) else LIGHT
        self.menus, self.banner = Menus(self), Banner()
        self.explorer = ExplorerTab(self.menus.actions, self.menus.until)
        self.playback = self.explorer.playback
        self.tabs: dict[str, Any] = {}
        self.tab_bar, self.stack = QTabBar(), QStackedWidget()
        self.consent = Consent(partial(dialogs.may_run, self))
        self.documents = Documents(self, self.consent)
        self.exports, self.lessons = Exports(self), Lessons(self)
        self.recovery = Recovery(
            self.playback,
            self.documents.recoverable_view,
            lambda: self.tabs["study"].study if "study" in self.tabs else None,
            self,
        )
        self.recovery_banner = Banner()  # its own, so that no other message replaces the offer
        self.manual: Manual | None = None
        self._before_presenting: tuple[Qt.WindowState, QByteArray] | None = None
        self.menus.complete()
        for title in self.TITLES.values():
            self.tab_bar.addTab(title)
        self.tab_bar.setExpanding(False)
        self.tab_bar.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.tab_bar.currentChanged.connect(lambda index: self.show_tab(list(self.TITLES)[index]))
        layout = column(
            self.tab_bar, self.lessons.bar, self.recovery_banner, self.banner, self.stack, spacing=0
        )
        layout.setStretchFactor(self.stack, 1)
        self.setCentralWidget(holding(layout))
        self.setAcceptDrops(True)
        self._adopt("explorer", self.explorer)
        self._waiting = WaitingNotice(self.playback.worker, self.banner)
        self.recovery.offer_changed.connect(self._offer_recovery)
        self.recovery.warned.connect(self.banner.say)
        self.recovery.failed.connect(self.fail)
        self.playback.playing_changed.connect(self._show_playing)
        self.playback.updated.connect(self._updated)
        self.playback.opened.connect(self._opened)
        self.playback.displaced.connect(self._offer_back)
        self.playback.said.connect(self.explorer.remark)
        QApplication.instance().focusChanged.connect(self._focus_moved)  # type: ignore[union-attr]
        self._restore_layout()
        self.set_look(self.look)
        self.show_tab("explorer")

    def greet(self) -> None:
        if not self.recovery.offer():
            self.banner.say(HINT, "hint")

    def _offer_recovery(self, text: str) -> None:
        restore, discard = self.menus.actions["restore"], self.menus.actions["discard"]
        restore.setEnabled(bool(text))
        discard.setEnabled(bool(text))
        if text:
            offers = ("Restore it", restore.trigger), ("Discard it", discard.trigger)
            self.recovery_banner.say(text, "note", *offers)
        else:
            self.recovery_banner.dismiss()

    # Tabs

    @property
    def tab(self) -> Any:
        return self.stack.currentWidget()

    @property
    def transport(self) -> Any:
        """What the play keys act on."""
        race: Race | None = getattr(self.tab, "race", None)
        return race or self.playback

    def _adopt(self, name: str, tab: Tab) -> None:
        self.tabs[name] = tab
        self.stack.addWidget(tab)
        tab.failed.connect(self.fail)
        tab.open_requested.connect(self.open_run)

    def _make_tab(self, name: str) -> Tab:
        """The other tabs are built when they are first wanted, so that the window opens sooner."""
        if name == "compare":
            from explorer.window.compare_tab import CompareTab

            tab = CompareTab(self.menus.actions, self.playback)
            tab.race.playing_changed.connect(self._show_playing)
            WaitingNotice(tab.race.worker, self.banner)
            tab.restarted.connect(lambda: self.banner.dismiss("error"))
            return tab
        if name == "lab":
            from explorer.window.lab_tab import LabTab

            return LabTab()
        from explorer.window.study_tab import StudyTab

        return StudyTab(self.playback, self.consent)

    def show_tab(self, name: str) -> Any:
        if name not in self.tabs:
            self._adopt(name, tab := self._make_tab(name))
            tab.set_look(self.look)
            colour_warnings(tab, self.look)
        if self.tabs[name] is not self.tab:
            self.transport.pause()
            self.banner.dismiss("hint", "error")
            self.stack.setCurrentWidget(self.tabs[name])
        self.tab_bar.setCurrentIndex(list(self.TITLES).index(name))
        for action in self.menus.explorer_only:
            action.setEnabled(name == "explorer")
        for key in ("play", "step", "step_back", "reset", "finish", "faster", "slower", "follow"):
            self.menus.actions[key].setEnabled(name in ("explorer", "compare"))
        if name == "explorer":
            self.explorer.planes.space.setFocus()
        else:
            self.tab.setFocus()
        return self.tab

    def open_run(
        self, make: Callable[[], Opening], then: Callable[[], None] = lambda: None
    ) -> None:
        self.show_tab("explorer")
        self.playback.open(make, then=then)

    # Commands that depend on what is in front

    def click(self, way: int) -> None:
        """A clicker moves a lesson, or else the run: by phase at the slowest speed."""
        transport = self.transport
        if self.lessons.lesson:
            self.lessons.move(way)
        elif self.tab is self.explorer and transport.speed == PHASES:
            (transport.step_phase if way > 0 else transport.step_phase_back)()
        elif self.menus.actions["step"].isEnabled():
            (transport.step if way > 0 else transport.step_back)()

    def escape(self) -> None:
        if self.tab is self.explorer and self.playback.selected is not None:
            self.playback.select(None)
        elif self._before_presenting:
            self.toggle_presenting()
        else:
            self.banner.dismiss()
            self.show_tab(list(self.TITLES)[self.tab_bar.currentIndex()])

    def toggle_follow(self) -> None:
        if self.tab is self.explorer:
            self.explorer.planes.toggle_camera("follow")
        else:
            self.tab.follow.toggle()

    def show_manual(self) -> None:
        self.manual = self.manual or Manual(self, self.menus.actions.values())
        self.manual.show()
        self.manual.raise_()

    # Messages

    def guarded(self, command: Callable[[], object]) -> None:
        try:
            command()
        except Exception as error:
            self.fail(error)

    def fail(self, error: BaseException, expected: bool = True) -> None:
        """Bad input and failed writes are sentences; anything else is a fault of ours."""
        self.banner.dismiss("waiting")
        if expected and isinstance(error, InputError | OSError):
            self.banner.say(str(error), "error")
        elif not any(box.isVisible() for box in self.findChildren(QMessageBox)):
            dialogs.unexpected(self, error)

    def _updated(self, update: Update) -> None:
        if update.motion in ("step", "phase", "play"):
            self._waiting.forget_hint()
            self.banner.dismiss("hint")

    def _offer_back(self, opening: Opening) -> None:
        back = "Bring it back", lambda: self.open_run(lambda: opening)
        self.banner.say("The new run has replaced one that had branches.", "note", back)

    def _opened(self) -> None:
        if frame := self.playback.frame:
            self.setWindowTitle(frame.caption.replace("[*]", "[*][*]"))
            self.banner.dismiss("error", "notice")
            if notice := self.playback.notice or self.playback.warning:
                self.banner.say(notice, "notice")

    # Appearance

    def set_look(self, look: Look) -> None:
        self.look = look
        apply_theme(self, look)
        for part in (*self.tabs.values(), self.banner, self.recovery_banner, self.lessons.bar):
            part.set_look(look)
        for name, icon in ICONS.items():
            self.menus.actions[name].setIcon(qtawesome.icon(icon, color=look.ink))
        self.menus.actions["dark"].setChecked(look.dark)
        self._show_playing(self.transport.playing)

    def _show_playing(self, playing: bool) -> None:
        icon = qtawesome.icon("mdi6.pause" if playing else ICONS["play"], color=self.look.feasible)
        self.menus.actions["play"].setIcon(icon)

    def toggle_theme(self) -> None:
        self.set_look((LIGHT if self.look.dark else DARK).scaled(self.look.scale))
        QSettings().setValue("dark", self.look.dark)

    def toggle_presenting(self) -> None:
        explorer, earlier = self.explorer, self._before_presenting
        self._before_presenting = None if earlier else (self.windowState(), explorer.saveState())
        self.menus.actions["present"].setChecked(not earlier)
        for widget in (self.menuBar(), self.tab_bar, explorer.details.tabBar()):
            widget.setVisible(bool(earlier))
        explorer.story.setVisible(not earlier)
        if earlier:
            self.setWindowState(earlier[0])
            explorer.restoreState(earlier[1])
        else:
            self.banner.dismiss("hint")
            for part in (explorer.top, *explorer.docks.values()):
                part.hide()
            self.showFullScreen()
        large = min(2.0, max(1.3, self.screen().size().height() / 620))
        self.set_look(self.look.scaled(1.0 if earlier else large))

    def _restore_layout(self) -> None:
        settings, room = QSettings(), self.screen().availableSize()
        self._usual_layout = self.explorer.saveState(), self.explorer.splitter.saveState()
        self.resize(min(1440, room.width()), min(860, room.height()))
        self._laid_out = settings.contains("panels")
        parts = {
            "geometry": self.restoreGeometry,
            "panels": self.explorer.restoreState,
            "split": self.explorer.splitter.restoreState,
        }
        for key, restore in parts.items():
            if isinstance(stored := settings.value(key), QByteArray):
                restore(stored)

    def reset_layout(self) -> None:
        self.explorer.restoreState(self._usual_layout[0])
        self.explorer.splitter.restoreState(self._usual_layout[1])
        self.explorer.size_docks()

    # Events

    def _focus_moved(self, old: QWidget | None, new: QWidget | None) -> None:
        if old:
            old.removeEventFilter(self)
        if isinstance(new, QAbstractButton | QComboBox | QAbstractItemView | QTabBar):
            new.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A control that was reached with Tab keeps the keys that work it."""
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            own = (
                (Qt.Key.Key_Left, Qt.Key.Key_Right)
                if isinstance(watched, QTabBar)
                else (Qt.Key.Key_Space,)
            )
            if event.key() in own and watched is not self.explorer.details.table:
                event.accept()
        return False

    def showEvent(self, event: QShowEvent) -> None:
        if not self._laid_out:  # docks can be sized only once the window has a size
            self._laid_out = True
            self.explorer.size_docks()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = Path(event.mimeData().urls()[0].toLocalFile())
        QTimer.singleShot(0, self, lambda: self.guarded(lambda: self.documents.open(path)))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.transport.pause()
        study = self.tabs.get("study")
        if not (
            self.lessons.bookmarks.may_leave()
            and (not study or study.may_leave())
            and self.documents.may_leave()
        ):
            return event.ignore()
        if self._before_presenting:
            self.toggle_presenting()
        self.explorer.docks["Problem editor"].hide()
        self.explorer.details.set_tab("curves")
        settings = QSettings()
        settings.setValue("geometry", self.saveGeometry())
        settings.setValue("panels", self.explorer.saveState())
        settings.setValue("split", self.explorer.splitter.saveState())
        self.shut_down()

    def shut_down(self) -> None:
        for tab in self.tabs.values():
            tab.shut_down()
        self.recovery.close()
