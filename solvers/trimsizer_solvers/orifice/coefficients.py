"""The 1-D model's fitted constants, and the limits of its published parts.

The values are those that `trimsizer calibrate` finds from `workflows/campaign/cells.csv`.
"""

from typing import NamedTuple

LEAST_REYNOLDS = 1e4  # McGreehan and Schotsch (1988)
LONGEST_HOLE = 10.0  # in bores; McGreehan and Schotsch (1988)
NARROWEST_GAP = 0.25  # over the bore ahead of it; below this, the way out of the gap is smaller than the hole


class Coefficients(NamedTuple):
    discharge: float = 0.989
    contraction: float = 1.706
    rounding: float = 1.472
    short_hole: float = 0.321
    compressibility: float = 1.111
    cross_flow: float = 0.954
    last_cross_flow: float = 1.01
    recovery: float = 1.1
    carry_over: float = 0.251
    catchment: float = 1.708
    fading: float = 1.809
    impact_loss: float = 0.178
    turning_loss: float = 0.685
    momentum: float = 1.159
    slant: float = 0.365
    skew: float = 0.096
    early_choking: float = 0.542
    open_bubble: float = 0.314
    late_choking: float = 0.054
    overrun: float = 1.091


class Meaning(NamedTuple):
    least: float
    most: float
    words: str


# Within these bounds the flow rises with the inlet pressure.
MEANINGS = {
    "discharge": Meaning(0.5, 1.25, "Factor on every hole's discharge coefficient"),
    "contraction": Meaning(0.3, 3, "Factor on a hole's 1/Cd − 1"),
    "rounding": Meaning(0.3, 2.5, "The inlet's effective rounding over its drawn one"),
    "short_hole": Meaning(0, 1.3, "Added contraction of a jet that leaves clear of the wall"),
    "compressibility": Meaning(0, 1.5, "Share of a free jet's widening with Mach number that a filled bore shows"),
    "cross_flow": Meaning(0.6, 1.1, "Cd of a hole between two gaps, over that of one fed from still gas"),
    "last_cross_flow": Meaning(0.6, 1.1, "The same for the last stage, whose jets leave freely"),
    "recovery": Meaning(0, 2, "Share of a jet's head that the gap recovers, for each share of open area"),
    "carry_over": Meaning(0, 1.5, "Share of its head that a jet in line with the next holes hands on"),
    "catchment": Meaning(0, 3, "How far beyond its bore a hole catches a jet, in roundings"),
    "fading": Meaning(0, 4, "Power of T/T0 by which those two shares fall with speed"),
    "impact_loss": Meaning(0, 0.6, "Share of its head that a jet loses on striking a sleeve one bore away"),
    "turning_loss": Meaning(0.3, 3, "Heads lost by the flow that squeezes sideways out from under a jet"),
    "momentum": Meaning(0.7, 1.2, "Momentum of the last jets over that of uniform ones, if fed from a gap"),
    "slant": Meaning(0, 0.6, "Share of that which the shortest holes lose, by not turning the cross-flow"),
    "skew": Meaning(0, 0.3, "Excess of the mean Mach number over uniform flow's, in a hole one bore long"),
    "early_choking": Meaning(0, 1, "How far below Mach 1 a hole fed from a gap chokes, for each share of open area"),
    "open_bubble": Meaning(0, 1, "Share of that which a hole is spared if it ends before its separation does"),
    "late_choking": Meaning(0, 0.2, "How far the last jet passes Mach 1 before its hole as a whole chokes"),
    "overrun": Meaning(0, 2.5, "How far the Mach numbers in a choked hole go on rising"),
}
