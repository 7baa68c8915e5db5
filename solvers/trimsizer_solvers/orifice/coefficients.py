"""The 1-D model's fitted constants, and the limits of its published parts.

The values are read from `calibration.yaml`, which `trimsizer calibrate` writes from published measurements and from
`workflows/campaign/`.
"""

from importlib.resources import files
from typing import Any, NamedTuple

from ruamel.yaml import YAML

SHIPPED_FILE: dict[str, Any] = YAML(typ="safe").load((files("trimsizer_solvers") / "calibration.yaml").read_bytes())
_FITTED = SHIPPED_FILE["coefficients"]

MIN_REYNOLDS = 1e4  # McGreehan and Schotsch (1988)
MAX_HOLE_LENGTH = 10.0  # in hole diameters; McGreehan and Schotsch (1988)
MIN_GAP_RATIO = 0.25  # in upstream hole diameters; below this, the flow area into the gap is smaller than the hole


class Coefficients(NamedTuple):
    discharge: float = _FITTED["discharge"]
    contraction: float = _FITTED["contraction"]
    rounding: float = _FITTED["rounding"]
    short_hole: float = _FITTED["short_hole"]
    compressibility: float = _FITTED["compressibility"]
    cross_flow: float = _FITTED["cross_flow"]
    last_cross_flow: float = _FITTED["last_cross_flow"]
    recovery: float = _FITTED["recovery"]
    carry_over: float = _FITTED["carry_over"]
    catchment: float = _FITTED["catchment"]
    fading: float = _FITTED["fading"]
    impact_loss: float = _FITTED["impact_loss"]
    turning_loss: float = _FITTED["turning_loss"]
    momentum: float = _FITTED["momentum"]
    slant: float = _FITTED["slant"]
    skew: float = _FITTED["skew"]
    early_choking: float = _FITTED["early_choking"]
    open_bubble: float = _FITTED["open_bubble"]
    late_choking: float = _FITTED["late_choking"]
    overrun: float = _FITTED["overrun"]
    reattachment: float = _FITTED["reattachment"]
    gap_reattachment: float = _FITTED["gap_reattachment"]
    choked_contraction: float = _FITTED["choked_contraction"]
    chamfer: float = _FITTED["chamfer"]
    bore_friction: float = _FITTED["bore_friction"]
    overrun_fading: float = _FITTED["overrun_fading"]
    sparse_relief: float = _FITTED["sparse_relief"]


FITTED = Coefficients()
# The constants of a single hole fed from still gas, which are fitted to measurements.
MEASURED = ("contraction", "rounding", "short_hole", "compressibility", "reattachment", "choked_contraction", "chamfer")


class Meaning(NamedTuple):
    minimum: float
    maximum: float
    words: str


# Within these bounds the flow rises with the inlet pressure.
MEANINGS = {
    "discharge": Meaning(0.5, 1.25, "Factor on every hole's discharge coefficient"),
    "contraction": Meaning(0.3, 3, "Factor on a hole's 1/Cd − 1"),
    "rounding": Meaning(0.3, 2.5, "Effective inlet radius over the drawn radius"),
    "short_hole": Meaning(0, 1.3, "Extra contraction of a jet that does not reattach to the hole's wall"),
    "compressibility": Meaning(
        0, 1.5, "Fraction of a free jet's widening with Mach number that a reattached jet shows"
    ),
    "cross_flow": Meaning(0.6, 1.1, "Cd of a hole between two gaps, over that of a hole fed from still gas"),
    "last_cross_flow": Meaning(0.6, 1.1, "The same for the last stage, whose jets discharge freely"),
    "recovery": Meaning(0, 2, "Fraction of a jet's velocity head recovered in the gap, per unit of porosity"),
    "carry_over": Meaning(0, 1.5, "Fraction of its velocity head that a jet in line with the next holes carries over"),
    "catchment": Meaning(0, 3, "How far beyond its edge a hole captures a jet, in inlet radii"),
    "fading": Meaning(0, 4, "Decay exponent: the power of T/T0 by which recovery and carry_over fall with speed"),
    "impact_loss": Meaning(0, 0.6, "Fraction of its velocity head that a jet loses on a sleeve one hole diameter away"),
    "turning_loss": Meaning(0.3, 3, "Velocity heads lost by the flow that turns sideways from under a jet"),
    "momentum": Meaning(0.7, 1.2, "Momentum of the last jets over that of uniform jets, when fed from a gap"),
    "slant": Meaning(0, 0.6, "Fraction of that momentum lost by the shortest holes, which do not turn the cross-flow"),
    "skew": Meaning(0, 0.3, "Excess of the mean Mach number over that of uniform flow, in a hole one diameter long"),
    "early_choking": Meaning(0, 1, "How far below Mach 1 a hole fed from a gap chokes, per unit of porosity"),
    "open_bubble": Meaning(0, 1, "Fraction by which early_choking falls if the hole ends before the flow reattaches"),
    "late_choking": Meaning(0, 0.2, "How far the last jet exceeds Mach 1 before the hole as a whole chokes"),
    "overrun": Meaning(0, 2.5, "Supersonic expansion: how far the Mach numbers in a hole rise after it chokes"),
    "reattachment": Meaning(0, 5, "Exponent relating the separation bubble's length to its height"),
    "gap_reattachment": Meaning(0, 5, "Increase in that exponent for turbulent gas from a gap"),
    "choked_contraction": Meaning(
        0.3, 1, "Fraction of 1/Cd − 1 that a free jet keeps between choking and discharge to a vacuum"
    ),
    "chamfer": Meaning(0.1, 1, "Equivalent inlet radius of a 45° chamfer, over the chamfer's depth"),
    "bore_friction": Meaning(0, 0.06, "Friction factor of a rounded hole, for its length beyond two diameters"),
    "overrun_fading": Meaning(
        0, 1, "Decay rate of the supersonic expansion, per diameter of hole length after the first"
    ),
    "sparse_relief": Meaning(0, 4, "Exponent by which impact loss falls when a stage has fewer holes than the last"),
}
