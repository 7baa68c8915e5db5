"""The 1-D model's fitted constants.

`workflows/fit_orifice.py` fits them to the RANS solutions in `workflows/orifice_cells.csv`. The limits below
are those of that table, or of the published correlation, and a rating beyond one carries a warning.
"""

from typing import NamedTuple

LEAST_REYNOLDS = 1e4  # McGreehan and Schotsch (1988)
LONGEST_HOLE = 10.0  # in bores; McGreehan and Schotsch (1988)
NARROWEST_GAP = 0.25  # over the bore ahead of it; below this, the way out of the gap is smaller than the hole
WIDEST_GAP = 2.5  # likewise; carry-over does not fade with distance in the model
SHARP_INLET = 0.05  # rounding, in bores, below which CFD and the correlation part ways for short holes


class Coefficients(NamedTuple):
    compressibility: float = 0.171  # share of a free jet's widening with Mach number that a filled bore shows
    cross_flow: float = 0.965  # discharge coefficient of a hole fed from a gap, over one fed from still gas
    carry_over: float = 2.517  # share of a jet's head that the next stage gets, for each share of it in line
    fading: float = 0.846  # power of p/p0 by which that share falls
    impact_loss: float = 0.049  # of the head of a jet that strikes the next sleeve
    turning_loss: float = 1.037  # heads of the flow that squeezes sideways out from under a jet
    skew: float = 1.087  # Mach numbers in a hole fed from a gap, over those of uniform flow
