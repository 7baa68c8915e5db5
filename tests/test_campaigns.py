"""The allowances and the manual agree with the tables of the long CFD campaigns."""

import pytest

import cfd_designs
import grid_spread
import seeded_duties
from support import ROOT
from trimsizer_solvers.cfd.accuracy import MESH_ERRORS, SHORT_SECTOR_ERROR


def manual(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


@pytest.mark.parametrize("level", ["coarse", "medium"])
def test_the_mesh_errors_are_those_of_the_grid_studies(level):
    assert MESH_ERRORS[level] == grid_spread.mesh_error(level)


@pytest.mark.parametrize(
    ("column", "name"), [("flow", "flow"), ("mach", "mach"), ("choking", "jet"), ("outlet", "outlet")]
)
def test_the_short_sectors_allowance_covers_every_valve_of_the_campaign(column, name):
    assert max(map(abs, cfd_designs.TABLE.column(f"short_{column}_error"))) <= getattr(SHORT_SECTOR_ERROR, name)


def test_the_manual_gives_the_score_of_the_seeded_duties():
    passes = seeded_duties.TABLE.column("passes")
    assert f"**{sum(passes):g} of {len(passes)} " in manual("calibration.md")


def test_the_manual_gives_every_design_by_cfd():
    for row in cfd_designs.TABLE.rows():
        assert f"| {int(row['one_d_holes']):,} → {int(row['holes']):,} |" in manual("cfd-design.md")
