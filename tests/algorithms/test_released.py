"""What release 0.1 computed, stored and offered still holds."""

import json
import runpy

import numpy as np
import pytest

from algorithms import Run
from tests import pins
from tests.support import DATA

RELEASE = DATA / "release-0.1"
DIGESTS = json.loads((RELEASE / "digests.json").read_text())
CORRECTED = ("es+act",)  # φ was taken from all λ children, not from the μ parents


def agree(ours, pinned):
    """Another processor may round exp and log differently in the last place."""
    return np.allclose(ours, pinned, rtol=1e-7, atol=1e-9)


@pytest.mark.parametrize("algorithm", [a for a in pins.ALGORITHMS if a not in CORRECTED])
def test_populations_are_those_of_the_release(algorithm):
    for problem in pins.PROBLEMS:
        assert agree(pins.digests(problem, algorithm), DIGESTS[f"{problem} {algorithm}"]), problem


@pytest.mark.parametrize("algorithm", pins.ALGORITHMS)
def test_a_released_session_opens_with_all_that_it_stored(algorithm):
    run = Run.load(RELEASE / "sessions" / f"{algorithm}.cxs")
    assert run.position.generation == pins.SESSION_GENERATION
    assert len(run.history) == pins.SESSION_GENERATION + 2
    assert run.notice or run.position.phase == 1
    for generation, pinned in zip(pins.GENERATIONS[:3], DIGESTS[f"g24 {algorithm}"], strict=False):
        run.seek(generation)
        assert agree(pins.digest(run), pinned)


def test_a_program_written_against_the_release_runs(tmp_path, capsys):
    runpy.run_path(str(RELEASE / "program.py"))["main"](tmp_path)
    assert "ran to its end" in capsys.readouterr().out
