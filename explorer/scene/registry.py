"""Every plot of a run, by name."""

from collections.abc import Callable
from typing import NamedTuple

from explorer.model.view_state import Space
from explorer.scene import curves, evidence, ranks
from explorer.scene.decision_space import decision_scene
from explorer.scene.fg_plane import fg_scene
from explorer.scene.inputs import Inputs
from explorer.scene.items import Scene, Viewport
from explorer.scene.parallel import parallel_scene


class Plot(NamedTuple):
    title: str
    build: Callable[[Inputs, Viewport], Scene]


def _decision_or_parallel(inputs: Inputs, viewport: Viewport) -> Scene:
    build = parallel_scene if inputs.view.space is Space.PARALLEL else decision_scene
    return build(inputs, viewport)


PLOTS = {
    "decision": Plot("Decision space", _decision_or_parallel),
    "fg": Plot("(f, G) plane", fg_scene),
    "parallel": Plot("All variables", parallel_scene),
    "timeline": Plot("Convergence", curves.timeline_scene),
    "error": Plot("Error curve", curves.error_scene),
    "violation": Plot("Violation curve", curves.violation_scene),
    "share": Plot("Feasible share", curves.share_scene),
    "own": Plot("The method's own curve", curves.own_scene),
    "constraints": Plot("Constraint map", curves.constraints_scene),
    "sizes": Plot("Violation of each constraint", evidence.sizes_scene),
    "spread": Plot("Spread of each variable", evidence.spread_scene),
    "ranking": Plot("Ranking", ranks.ranking_scene),
    "normalised": Plot("Normalised plane", ranks.normalised_scene),
}
