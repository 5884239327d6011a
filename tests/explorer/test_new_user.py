"""Every job can be done by mouse alone, and by keyboard alone."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from explorer.checks.examination import examine
from explorer.checks.subjects import stored_run
from explorer.model.playback import Opening
from explorer.window.tab_stops import FocusRing
from tests.driver import spin, wait_until
from tests.support import small


def test_tab_goes_in_reading_order_and_rings_each_stop(app):
    form = app.start("g24", "es+static-penalty").press("F2").pages.form
    form.preset.setFocus()
    for field in (
        app.explorer.setup_bar.seed.field,
        *form.fields.values(),
        form.branching,
        app.space,
    ):
        app.press("Tab")
        spin()
        assert [ring.parent() for ring in app.window.findChildren(FocusRing)] == [field]
        assert field.hasFocus()
    assert app.press("Shift+Tab") and form.branching.hasFocus()


def test_enter_presses_a_button(app):
    app.explorer.setup_bar.settings.setFocus()
    app.press("Return")
    wait_until(app.explorer.side.isVisible, 5)
    assert app.explorer.side.page == "Settings"


def test_the_mouse_leaves_a_presentation(app):
    assert app.press("F11").explorer.presenting and app.window.way_out.isVisible()
    assert not app.click(app.window.way_out).explorer.presenting and app.window.way_out.isHidden()


def test_a_comparison_begins_with_what_was_explored_and_takes_the_keys(app):
    tab = app.start("g11", "cmode").press("Ctrl+2").tab
    assert (tab.comparison.problem.name, tab.comparison.entrants[0].algorithm.name) == (
        "g11",
        "cmode",
    )
    tab.panes[1].plane.setFocus()
    app.press("Ctrl+L")
    for key in (Qt.Key.Key_Home, Qt.Key.Key_Return):
        QTest.keyClick(QApplication.activePopupWidget().focusWidget(), key)
    app.activate()
    assert [one.algorithm.name for one in tab.comparison.entrants] == ["cmode", "isres"]
    assert app.press("R").tab.comparison.seed == 2 and tab.panes[0].space.hasFocus()


def test_the_table_cuts_no_number_and_invents_no_birth(app, write):
    rows = "".join(f"{g},{x},-9.999999e-100\n" for g in range(3) for x in (0.5, 2.25))
    run = stored_run(write("log.csv", "generation,x,f\n" + rows))
    app.window.tabs.open_run(lambda: Opening([run]))
    table = app.settle().press("5 F2").explorer.details.table
    f, born = (table.crowd.data(table.crowd.index(0, column)) for column in (4, 5))
    assert (f, born) == ("-9.999999e-100", "–")
    assert table.sizeHintForColumn(4) <= table.columnWidth(4)
    assert not app.pages.form.preset.isVisible()


def test_a_caption_names_the_knob_that_was_turned(app):
    assert app.start("g24").frame.caption == "g24 · ISRES · seed 1"
    assert (
        app.start("g24", parameters={"pf": 0.3}).frame.caption == "g24 · ISRES · Pf = 0.3 · seed 1"
    )


def test_a_weak_penalty_is_not_taken_for_a_pull_to_the_origin():
    run = small("g24", "es+static-penalty", weight=0.0846)
    for generation in (24, 399):
        run.seek(generation)
        alarms = examine(run.source).findings.alarms
        assert all("penalty is too weak" in one.text for one in alarms)
    assert alarms
