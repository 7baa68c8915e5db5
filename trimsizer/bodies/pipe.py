"""No body at all: a trim that spans its pipe, between flanges."""

import numpy as np

from trimsizer.case.model import Case
from trimsizer.rating.constraint import Constraint
from trimsizer.rating.piping import Pipe
from trimsizer_geometry.trims import Real, Trims
from trimsizer_geometry.valve import Casing
from trimsizer_solvers.network.ducts import Ducts, pipe_ducts


class InPipe:
    has_cage = False

    def ducts(self, case: Case, trims: Trims, casing: Casing) -> Ducts:
        return pipe_ducts(trims, casing, case.calibration.body.coefficients)

    def limits(self, case: Case, sizing: bool) -> list[Constraint]:
        return []

    def pipe_needs(self, case: Case, trims: Trims) -> tuple[Real, Real]:
        """The trim is cut to its pipe, unless the case gives its diameter."""
        nothing = np.zeros(trims.bore.shape)
        return nothing + (case.given.trim.plate_diameter or 0.0), nothing

    def overflow(self, case: Case, trims: Trims, pipe: Pipe) -> Real:
        return np.log(np.maximum(self.pipe_needs(case, trims)[0] / pipe.bore, 0.1))
