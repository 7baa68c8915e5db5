"""The error that the body adds to each stage's speeds, as a function of the design. `calibrate` fits its constants."""

from typing import NamedTuple

import numpy as np

from trimsizer_geometry.trims import Real, by_stage
from trimsizer_solvers.network.flow import ValveFlow
from trimsizer_solvers.network.headers import LEAN_DECAY


class BodyError(NamedTuple):
    """The bound that holds 95 % of the errors is the root sum of squares of these, each times its measure."""

    last_stage: Real = 0.0  # its measure is 1 in the last stage
    collector: Real = 0.0  # there too: the logarithm of the ratio of the highest back pressure to the lowest
    cross_flow: Real = 0.0  # in the other stages: the feed's mass flux over the first holes', as it decays
    sparse: Real = 0.0  # there too: 1 if the sleeve ahead has half of the last one's holes or fewer

    def of(self, flow: ValveFlow) -> Real:
        """A fraction of each stage's speeds."""
        return np.sqrt(sum((error * measure) ** 2 for error, measure in zip(self, measures(flow), strict=True)))


def measures(flow: ValveFlow) -> BodyError:
    """Each has a last axis for the stages."""
    trims = flow.trims
    stages = np.arange(trims.stages)
    is_last = (stages == stages[-1]) * np.ones(trims.holes.shape)
    spread = np.ptp(np.log(flow.back_pressures), axis=-1)
    feed_area = np.where(flow.feed_area > 0, flow.feed_area, np.inf)
    feed_ratio = np.minimum(flow.share * trims.hole_areas[..., 0] / feed_area, 1.0)
    thinning_ahead = trims.thinning[..., np.maximum(stages - 1, 0)]
    return BodyError(
        last_stage=is_last,
        collector=is_last * by_stage(spread),
        cross_flow=(1 - is_last) * by_stage(feed_ratio) * LEAN_DECAY**stages,
        sparse=(1 - is_last) * np.minimum(thinning_ahead - 1, 1.0),
    )
