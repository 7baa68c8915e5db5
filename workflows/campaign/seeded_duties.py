"""Size twenty seeded duties by the 1-D model, and put each design, unchanged, to CFD of the whole valve.

Each is verified by a short sector, corrected to the medium mesh. The seed was drawn after the model and its allowances
were frozen: draw another after any change to them. The script exits with 1 if too few designs pass.
"""

import sys
from pathlib import Path
from typing import Any

import trimsizer
from make_duties import seeded_duties
from results_table import ResultsTable, campaign_options, chosen, root_mean_square
from trimsizer.design import Design

TABLE = ResultsTable("seeded_duties")
DUTIES = list(seeded_duties(seed=20270101, count=20, outlet_areas=(1e-3, 1e-1)))
MIN_PASSED = 18


def sized_row(duty: dict[str, Any], design: Design) -> dict[str, Any]:
    assert design.drilled and design.body
    trim = design.drilled.geometry()
    return {
        "name": duty["name"],
        **{key: duty["service"][key] for key in ("inlet_pressure", "outlet_pressure", "flow")},
        "noise_limit": duty["limits"].get("noise", ""),
        "outlet_nps": design.body.outlet_nps or design.body.size_nps,
        "direction": trim.direction,
        "holes_mm": " ".join(f"{hole * 1e3:g}" for hole in trim.bores),
        "holes_per_row": " ".join(str(trim.holes_in_full_row(stage)) for stage in range(trim.stages)),
        "rows": trim.rows,
    }


def solved_row(design: Design, cache: Path) -> dict[str, Any]:
    """The errors are the 1-D model's, against the whole valve as corrected for its mesh."""
    try:
        verification = trimsizer.verify(design, "openfoam", sector=True, short=True, cache=cache).verification
    except trimsizer.SolverError as error:
        print(f"{design.name}: {error}", file=sys.stderr)
        return {"passes": 0, "misses": "not solved"}
    assert verification and verification.sector
    sector = verification.sector
    assert sector.corrected_mass_flow_kg_s
    solved = {check.name: check.value for check in sector.checks}
    modelled = {check.name: check.nominal or check.value for check in design.checks}
    return {
        "passes": int(design.passed and verification.passed),
        "misses": " ".join(check.name for check in (*design.checks, *sector.checks) if not check.passed),
        "choking_ratio": round(solved["choking_ratio"], 3),
        "flow_error": round(sector.design_mass_flow_kg_s / sector.corrected_mass_flow_kg_s - 1, 4),
        "mach_error": round(modelled["mach"] - solved["mach"], 3),
    }


def main() -> int:
    options = campaign_options(__doc__)
    for duty in chosen(DUTIES, options.only):
        design = trimsizer.size(trimsizer.load_case(duty), "orifice")
        TABLE.store(sized_row(duty, design) | solved_row(design, options.cache), options.cache)
    passed = sum(TABLE.column("passes"))
    print(f"{passed:g} of {len(TABLE.rows())} pass.")
    for key in ("flow_error", "mach_error"):
        errors = TABLE.column(key)
        print(f"{key}: {min(errors):+.3f} to {max(errors):+.3f}, rms {root_mean_square(errors):.3f}")
    return int(passed < MIN_PASSED)


if __name__ == "__main__":
    sys.exit(main())
