import math

import pytest

from tests.monkey import Monkey


@pytest.mark.parametrize("seed", [1, 2])
def test_random_use_breaks_nothing(app, seed, tmp_path, monkeypatch):
    Monkey(app, seed, tmp_path, monkeypatch.setattr).act(200)
    app.window.show_tab("explorer")
    app.playback.set_speed(math.inf)
    app.playback.play()  # the window is closed in mid-run
    assert app.faults == []
