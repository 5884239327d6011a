import gc
import math
import os

import numpy as np
import psutil
import pytest
from PySide6.QtCore import QPoint, QTimer
from PySide6.QtWidgets import QApplication, QInputDialog, QMessageBox

from algorithms.methods.registry import NAMED
from algorithms.problems.catalogue import problem_names
from explorer.model.cast import ARCHIVED, CHILD, SURVIVOR
from explorer.views.look import DARK, LIGHT
from tests.driver import Driver, wait_until
from tests.support import problem, small


def shows(app, run):
    """Do both planes hold this run's population?"""
    rows = [app.frame.crowd.find(identity) for identity in run.population.ids]
    in_plane = np.column_stack([run.population.f, run.population.violation])
    return np.array_equal(
        app.space.points[rows], run.population.x[:, app.space.pair]
    ) and np.array_equal(app.plane.points[rows], in_plane)


def run_at(generation, *arguments, **parameters):
    run = small(*arguments, **parameters)
    run.seek(generation)
    return run


def test_it_opens_paused_on_the_sphere_with_a_hint(app):
    assert not app.playback.playing and "Press Space" in app.message
    assert shows(app, small("sphere", "isres"))
    assert "any one of" in app.explorer.problem_panel.page.toPlainText()
    assert app.explorer.conditions.text == "δ = 1e-4"
    assert (
        app.window.minimumSizeHint().width() <= 1280
        and app.window.minimumSizeHint().height() <= 700
    )


def test_keys_step_play_rewind_and_reset_to_the_same_populations(app):
    assert shows(app.press("Right Right Right Left"), run_at(2, "sphere", "isres"))
    app.press("+ + + +").tap("Space")
    wait_until(lambda: app.frame.position.generation > 10)
    app.press("Space")
    assert app.playback.idle and shows(
        app, run_at(app.frame.position.generation, "sphere", "isres")
    )
    assert app.press("End").frame.finished and shows(app, run_at(10**6, "sphere", "isres"))
    assert shows(app.press("Home"), small("sphere", "isres"))


def test_the_timeline_and_the_curves_seek(app):
    timeline = app.explorer.bar.timeline
    app.click(timeline, QPoint(round(float(timeline.x_of(200))), 10))
    assert abs(app.frame.position.generation - 200) <= 1
    curve = app.rest().explorer.details.error
    wait_until(lambda: not curve.easing)
    app.click(curve, QPoint(app.spot(curve, (3000, 1)).x(), round(curve.area.center().y())))
    assert abs(app.frame.evaluations - 3000) <= 100 and curve.playhead == app.frame.evaluations
    assert curve.lines[0][1][-1, 1] == run_at(app.frame.known - 1, "sphere", "isres").error


def test_pickers_and_the_form_make_the_run_that_they_show(app):
    bar, form = app.explorer.setup_bar, app.explorer.form
    app.pick(bar.problem, "g24").pick(bar.engine, "de").type(form.fields["scale"], "0.4")
    app.pick(bar.handler, "epsilon").type(bar.seed, "7").press("Right")
    assert shows(app, run_at(1, "g24", "de+epsilon", 7, scale=0.4))
    app.type(form.fields["scale"], "9")
    assert "from 0 to 2" in form.error.text() and app.frame.position.generation == 1
    assert "cannot change in mid-run" in form.fields["size"].toolTip()
    app.pick(bar.algorithm, "cmode").pick(bar.preset, "cmode-2")
    assert form.fields["deterministic"].text() == "0" and len(app.frame.crowd) == 180
    assert app.playback.speed > 30  # a steady-state method is played faster
    assert "donors" in app.explorer.about.toPlainText()


def test_hover_and_selection_are_linked(app):
    app.press("Right").rest()
    crowd = app.frame.crowd
    gaps = np.linalg.norm(crowd.x[:, None] - crowd.x, axis=2) + np.eye(len(crowd))
    loner = crowd[gaps.min(1).argmax()]
    app.point(app.space, app.spot(app.space, loner.x))
    assert app.plane.hover == app.space.hover == loner.id
    app.click(app.space, app.spot(app.space, loner.x))
    assert app.plane.frame.focus.individual.id == loner.id
    assert (
        run_at(1, "sphere", "isres").explain(loner.id).text in app.explorer.inspector.toPlainText()
    )
    table = app.press("Esc 5").explorer.details.table
    app.click(table, QPoint(20, 8))
    assert app.frame.focus.individual.violation == crowd.violation.min()


def test_the_shading_is_the_feasible_region_at_any_zoom(app):
    app.rest()
    assert [app.colour(app.space, x) for x in ((1.3, -1.45), (1.9, 1.9))] == [
        LIGHT.region,
        LIGHT.paper,
    ]
    app.start("g06").rest().press("G").rest()
    assert app.space.box.viewRange()[0][1] < 16
    assert [app.colour(app.space, (x, 5.4)) == LIGHT.region for x in (14.9, 15.04, 15.18)] == [
        False,
        True,
        False,
    ]
    app.space.take_range((15 - 1e-12, 15 + 1e-12), (5 - 1e-12, 5 + 1e-12))
    app.rest()
    assert [
        app.colour(app.space, (15 + dx, 5 + 7e-13)) == LIGHT.region for dx in (-6e-13, 6e-13)
    ] == [False, True]


def test_the_wheel_zooms_and_the_background_follows(app):
    app.rest().wheel(app.space, app.spot(app.space, (1, -1)), 8)
    view = app.rest().space.landscape.slice
    assert not app.space.automatic and view.high[1] - view.low[1] < 1
    app.press("H").rest()
    assert app.space.landscape.slice.high == (2, 2)


def test_the_first_feasible_value_shows_on_the_error_curve(app):
    app.start("g06")
    app.window.menus.actions["first-feasible"].trigger()
    plot = app.rest().explorer.details.error
    wait_until(lambda: not plot.easing)
    errors = app.frame.curves["error"]
    assert len(errors) > 1 and np.isnan(errors[:-1, 1]).all()
    x, y = plot.pixels(errors[-1:])[0].astype(int).tolist()
    assert plot.viewport().grab().toImage().pixelColor(x - 3, y).name() != plot.look.paper


def test_an_equality_is_a_curve(app):
    (line,) = app.start("g11").rest().space.landscape.boundaries[0]
    assert line[:, 1] == pytest.approx(line[:, 0] ** 2, abs=1e-4)
    assert app.colour(app.space, (0.4, 0.16)) != app.colour(app.space, (0.4, -0.3))


def test_many_variables_are_sliced_through_the_best_or_the_selected(app):
    planes = app.start("g07").press("Right Right").explorer.planes
    app.pick(planes.variables[1], 4).rest()
    view, others = app.space.landscape.slice, [1, 2, 3, 5, 6, 7, 8, 9]
    assert view.axes == (0, 4) and np.array_equal(
        np.array(view.anchor)[others], app.frame.best.x[others]
    )
    assert "slice through the best" in app.space.subtitle and shows(app, run_at(2, "g07", "isres"))
    assert "selected" in app.press("[").rest().space.subtitle
    assert np.allclose(app.press("P").explorer.planes.parallel.lines, (app.frame.crowd.x + 10) / 20)


def test_one_variable_is_a_curve_and_a_tiny_violation_shows(app):
    app.start(problem("x^2", ["x >= 1"], x=[0, 2]), parameters={"start": (1 - 1e-9,)}).press(
        "]"
    ).rest()
    x, f = app.space.landscape.curve.T
    assert f == pytest.approx(x**2)
    text = app.explorer.inspector.toPlainText()
    assert "infeasible" in text and "G = 1e-9" in text and "violated" in text
    assert app.spot(app.plane, (1, 0)).y() - app.spot(app.plane, (1, 1e-9)).y() > 20
    assert app.explorer.details.error.empty


def test_axes_hold_still_and_follow_on_request(app):
    app.start("g24", "de+feasibility").press("F")
    ranges = []
    for _ in range(30):
        ranges.append(app.press("Right").space.goal)
    assert 1 < len(set(ranges)) < 15
    (low, high), _ = app.press("End").rest().space.box.viewRange()
    assert low <= app.frame.best.x[0] <= high < low + 1e-3


@pytest.mark.parametrize("algorithm", NAMED)
def test_phases_mark_their_line_and_tell_their_story(app, algorithm):
    run = small("g06", algorithm)
    app.start("g06", algorithm)
    for _ in range(8):
        run.step_phase()
        app.press("Shift+Right")
        assert app.explorer.this_step.current == run.phase.name
        assert run.phase.text in app.explorer.this_step.toPlainText()
        if run.phase.name == "vary":
            assert (app.frame.roles == CHILD).sum() == len(
                run.phase.broods[0].children
            ) and app.frame.sketched
        assert set(app.frame.crowd.ids[app.frame.roles == ARCHIVED]) == set(run.moment.archive.ids)
    run.step_phase_back()
    assert app.press("Shift+Left").frame.position == run.position


def test_children_travel_from_their_parents(app):
    app.press("Shift+Right").explorer.planes.motion.stop()
    rows, pixels = np.flatnonzero(app.frame.fresh), app.space.pixels(app.space.points)
    for progress, expected in ((0.0, app.frame.origins[rows]), (1.0, rows)):
        app.space.set_progress(progress)
        assert app.space.moving_points(app.frame)[rows] == pytest.approx(pixels[expected])


def test_choosing_another_handler_marks_its_survivors(app):
    others = app.press("3").explorer.details.others
    app.click(others, QPoint(app.spot(others, (1, 0)).x(), round(others.area.bottom()) + 10))
    expected = small("sphere", "es+feasibility").population.ids[:10].tolist()
    assert app.space.marked.tolist() == app.plane.marked.tolist() == expected
    assert set(expected) != set(app.frame.crowd.ids[app.frame.roles == SURVIVOR])
    assert not len(app.press("1").space.marked)


def test_running_until_an_event_and_moving_between_marks(app, monkeypatch):
    run = small("g06", "isres")
    run.run_until("first-feasible")
    app.start("g06").window.menus.actions["first-feasible"].trigger()
    assert shows(app.settle(), run) and "first feasible point" in app.explorer.outcome.text
    assert app.press("B").frame.position.generation < run.generation
    assert app.press("N").frame.position.generation == run.generation
    monkeypatch.setattr(QInputDialog, "getDouble", lambda *_: (77.0, True))
    assert app.press("Ctrl+G").frame.position.generation == 77
    shares = app.press("4").explorer.details.map.curves.violating
    assert shares[:, 0] == pytest.approx(
        (small("g06", "isres").population.constraints > 0).mean(0), abs=0.005
    )


def test_a_change_in_mid_run_starts_a_branch(app):
    form = app.press("Right Right").explorer.form
    app.click(form.branching, QPoint(8, form.branching.height() // 2))
    assert not form.fields["mu"].isEnabled()
    app.type(form.fields["pf"], "0").press("Right")
    branch = run_at(2, "sphere", "isres").branch({"pf": 0})
    branch.step()
    assert shows(app, branch) and [label for label, _ in app.explorer.details.error.lines] == [
        "",
        "original",
    ]
    assert shows(app.pick(form.branches, 0), run_at(2, "sphere", "isres"))


def test_replaced_branches_can_be_brought_back(app):
    app.playback.branch({"pf": 0.1})
    app.settle().press("Right Right").type(app.explorer.setup_bar.seed, "2")
    assert len(app.playback.branches) == 1
    assert len(app.click(app.window.banner.offer).playback.branches) == 2
    assert app.frame.seed == 1 and len(app.explorer.details.error.lines[1][1]) == 3


def test_the_sphere_can_be_dragged_and_given_more_variables(app):
    panel = app.explorer.problem_panel
    app.click(panel.dragging, QPoint(8, panel.dragging.height() // 2)).rest()
    app.drag(app.space, app.spot(app.space, (1, -1)), app.spot(app.space, (0.5, 0.5)))
    assert app.settle().frame.problem.centres[1] == pytest.approx([0.5, 0.5], abs=0.03)
    assert app.type(panel.dimension, "5").frame.problem.n == 5


def test_theme_and_layout_are_remembered_and_presenting_is_undone(app):
    assert app.press("Ctrl+D").rest().colour(app.space, (1.3, -1.45)) == DARK.region
    app.explorer.docks["Inspector"].close()
    app.press("F11").activate()
    assert (
        not app.window.menuBar().isVisible()
        and app.space.look.scale > 1
        and not app.explorer.form.isVisible()
    )
    assert app.press("PgDown PgDown PgUp").frame.position.generation == 1
    assert app.press("Esc").explorer.form.isVisible() and app.space.look.scale == 1
    app.window.close()
    again = Driver()
    assert again.window.look.dark and not again.explorer.docks["Inspector"].isVisible()
    again.close()


def test_the_manual_lists_the_keys(app):
    manual = app.press("F1").window.manual
    assert "Shift+Right" in manual.page.toPlainText() and manual.contents.count() > 5
    keys = [
        key.toString() for action in app.window.menus.actions.values() for key in action.shortcuts()
    ]
    assert len(keys) == len(set(keys))


def test_a_fault_shows_its_details_and_keeps_the_run(app):
    app.press("Right").playback.ask(lambda run: {}["boom"], print)
    box = app.show_fault(app.settle().window, app.faults.pop())
    next(b for b in box.buttons() if b.text() == "Copy details").click()
    assert "KeyError: 'boom'" in QApplication.clipboard().text() and isinstance(box, QMessageBox)
    app.activate()
    assert shows(app.press("Right"), run_at(2, "sphere", "isres"))


def test_two_thousand_frames_leave_nothing_behind(app):
    def play(count):
        for _ in range(count):
            app.playback.advance(1)
            wait_until(lambda: not app.playback.worker.busy)
        app.rest()
        gc.collect()
        items = sum(
            len(plot.scene().items()) for plot in (app.space, app.plane, app.explorer.details.error)
        )
        return (
            items,
            len(app.window.findChildren(QTimer)),
            len(gc.get_objects()),
            psutil.Process().memory_info().rss,
        )

    app.start("g06", "cmode", evaluations=50_000).playback.set_speed(math.inf)
    before, after = play(300), play(2000)
    assert app.frame.position.generation == 2300 and after[:2] == before[:2]
    assert after[2] - before[2] < 2000 and after[3] - before[3] < 15e6


AWKWARD = {
    "overflow": problem("exp(1000*x1) + x2^2", ["x2 >= 0.5"], x1=[-1, 1], x2=[-1, 1]),
    "fixed": problem("x1^2 + x2^2", ["x1 + x2 >= 3"], x1=[2, 2], x2=[-3, 3]),
    "undefined": problem("sqrt(-1 - x^2)", ["ln(x) <= y"], x=[-1, 1], y=[0, 1]),
    "flat": problem("1", [], "maximize", n="{ bounds = [0, 3], step = 1 }"),
    "vast": problem("-x^2*1e8", ["y*1e150 <= -1"], x=[-1e150, 1e150], y=[0, 1e150]),
}


@pytest.mark.parametrize("name", [*problem_names(), *AWKWARD])
def test_every_problem_draws(app, name):
    """The hard cases with every algorithm; the others with one each, unless EVERY_PAIR is set."""
    algorithms = list(NAMED)
    if name not in (*AWKWARD, "g20", "g22") and not os.environ.get("EVERY_PAIR"):
        algorithms = [algorithms[problem_names().index(name) % len(NAMED)]]
    for algorithm in algorithms:
        app.start(AWKWARD.get(name, name), algorithm, evaluations=2000)
        for move in (
            lambda: None,
            lambda: app.playback.seek(app.frame.last // 2),
            app.playback.finish,
        ):
            move()
            app.settle().space.survey_now()
            app.window.repaint()
            assert np.isfinite([app.space.box.viewRange(), app.plane.box.viewRange()]).all()
        assert app.frame.finished and app.window.banner.kind != "error"
