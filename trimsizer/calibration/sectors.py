"""A solved sector of a whole valve, in the form used to fit the body's constants."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from trimsizer.case.fields import Measured, Plain
from trimsizer.case.units import FLOW
from trimsizer_geometry import Trim
from trimsizer_geometry.valve import Valve, default_valve
from trimsizer_solvers.network.outlet import Speeds

ByRow = Sequence[Sequence[float]]  # and then by stage

_MACH = Plain(1e-4, 3)
# The columns of a table. The last three hold a value for each open row, from the one that opens first.
SECTOR_COLUMNS = {
    "result.sector_flow": Measured(FLOW, "1e-9 kg/s", "1e5 kg/s"),
    "result.baffles": Plain(0, 1, whole=True),
    "result.cage_mach": _MACH,
    "result.outlet_mach": _MACH,
    "result.pipe_mach": _MACH,
    "result.row_flows": Plain(0, 100),
    "result.row_machs": _MACH,
    "result.row_contractions": Plain(0.1, 10),
}
# These may be left out: the numbers of a short sector's rows, and each stage's Mach number in its fastest row.
OPTIONAL_COLUMNS = {"result.row_numbers": Plain(1, 100_000, whole=True), "result.fastest_machs": _MACH}
BY_ROW = ("result.row_flows", "result.row_machs", "result.row_contractions")


@dataclass(frozen=True)
class SolvedSector:
    valve: Valve  # open by a whole number of rows
    flow: float
    speeds: Speeds
    row_flows: Sequence[float]  # through the sleeve that the plug runs in, over their mean
    row_machs: Sequence[float]  # of the last stage
    row_contractions: Sequence[float]  # the first stage's jet Mach number over its mean one
    row_numbers: Sequence[int] = ()  # of the rows above, from 1, if the sector is short
    fastest_machs: Sequence[float] = ()

    @property
    def rows(self) -> list[int]:
        """The indices of the solved rows."""
        return [number - 1 for number in self.row_numbers] or list(range(len(self.row_flows)))

    def columns(self) -> dict[str, object]:
        return {
            "valve.outlet_diameter [mm]": self.valve.outlet_diameter * 1e3,
            "pipe.inner_diameter [mm]": self.valve.pipe_diameter * 1e3,
            "result.sector_flow [kg/s]": self.flow,
            "result.baffles": int(self.valve.rings),
            **{f"result.{name}_mach": round(mach, 4) for name, mach in self.speeds._asdict().items()},
            "result.row_flows": " ".join(f"{flow:.4f}" for flow in self.row_flows),
            "result.row_machs": " ".join(f"{mach:.4f}" for mach in self.row_machs),
            "result.row_contractions": " ".join(f"{ratio:.4f}" for ratio in self.row_contractions),
            "result.row_numbers": " ".join(map(str, self.row_numbers)),
            "result.fastest_machs": " ".join(f"{mach:.4f}" for mach in self.fastest_machs),
        }


def sector_from_columns(
    trim: Trim, outlet: float | None, pipe: float | None, found: dict[str, list[float]]
) -> SolvedSector:
    """Build a sector from a table row. Raises ValueError if a value is missing."""
    if missing := [name for name in SECTOR_COLUMNS if not found[name]]:
        raise ValueError(f"describes a sector, so it also needs {', '.join(missing)}.")
    if not (outlet and pipe):
        raise ValueError("describes a sector, so it also needs valve.outlet_diameter and pipe.inner_diameter.")
    (flow,), (baffles,), (cage,), (at_outlet,), (in_pipe,), *by_row = (found[name] for name in SECTOR_COLUMNS)
    if len(counts := set(map(len, by_row))) > 1 or max(counts) > trim.rows:
        raise ValueError(f"needs one value for each open row, of at most {trim.rows}, in {', '.join(BY_ROW)}.")
    numbers = [round(number) for number in found["result.row_numbers"]]
    if numbers and (len(numbers) not in counts or max(numbers) > trim.rows):
        raise ValueError(f"needs one of its {trim.rows} rows in result.row_numbers for each value in {BY_ROW[0]}.")
    valve = replace(default_valve(trim, outlet, pipe), travel=max(numbers or counts) / trim.rows, rings=bool(baffles))
    flows, machs, contractions = by_row
    fastest = found["result.fastest_machs"]
    return SolvedSector(valve, flow, Speeds(cage, at_outlet, in_pipe), flows, machs, contractions, numbers, fastest)


def solved_sector(valve: Valve, flow: float, speeds: Speeds, flows: ByRow, machs: ByRow, jets: ByRow) -> SolvedSector:
    """`flows`, which are fractions of `flow`, `machs` and `jets` have a line for each of the valve's meshed rows."""
    open_rows = round(valve.travel * valve.trim.rows)
    numbers = [row + 1 for row in valve.meshed_rows if row < open_rows]
    count = len(numbers)
    return SolvedSector(
        valve=valve,
        flow=flow,
        speeds=speeds,
        row_flows=[open_rows * row[-1 if valve.is_inward else 0] for row in flows[:count]],
        row_machs=[row[-1] for row in machs[:count]],
        row_contractions=[jet[0] / mach[0] for jet, mach in zip(jets[:count], machs, strict=False)],
        row_numbers=numbers if valve.skipped_rows else (),
        fastest_machs=[max(stage) for stage in zip(*machs[:count], strict=True)],
    )
