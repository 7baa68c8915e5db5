import itertools
import json
import math
from dataclasses import asdict, replace

import pytest

from trimsizer_geometry import Trim, drilling_faults, largest_bore, rows_in_length, with_shape
from trimsizer_geometry.shapes import trim_from_dict

PUBLISHED = Trim((0.004, 0.0045, 0.006, 0.007, 0.009, 0.010), 113, 19, wall=0.005, gap=0.005)


def test_the_published_trim():
    """Marinović (2021)."""
    assert PUBLISHED.pitch_at(PUBLISHED.inner_diameter) == pytest.approx(14.43e-3, abs=5e-6)
    assert (PUBLISHED.holes_per_stage, PUBLISHED.cells) == (2147, 113 * 9.5)
    assert PUBLISHED.inner_diameter == pytest.approx(0.519, abs=5e-4)
    assert PUBLISHED.outer_diameter - PUBLISHED.inner_diameter == pytest.approx(2 * 0.055)
    assert not drilling_faults(PUBLISHED)


def test_rows_are_whole_with_their_rounding():
    assert [rows_in_length(length, 0.01, 0.15) for length in (0.0129, 0.013, 0.2379, 0.238)] == [0, 1, 18, 19]
    assert PUBLISHED.length == pytest.approx(0.238)


def test_outward_flow_ends_in_the_outermost_sleeve():
    outward = replace(PUBLISHED, direction="outward")
    assert outward.face_diameters(0)[0] == outward.inner_diameter
    assert outward.face_diameters(5)[1] == pytest.approx(outward.outer_diameter)


@pytest.mark.parametrize("direction", ["inward", "outward"])
@pytest.mark.parametrize("stage", [0, 1, 2])
def test_ligament_against_every_pair_of_holes(direction, stage):
    trim = Trim((0.004, 0.006, 0.008), 30, 4, 0.004, 0.003, direction=direction)
    radius, centres = trim.sleeve_diameters(stage)[0] / 2, list(trim.hole_centres(stage))
    nearest = min(
        math.hypot(radius * abs(math.remainder(a - b, math.tau)), y - z)
        for (a, y), (b, z) in itertools.combinations(centres, 2)
    )
    assert len(centres) == trim.holes_per_stage
    assert trim.ligament(stage) == pytest.approx(nearest - trim.bores[stage])


def test_neighbouring_stages_are_staggered():
    assert not set(PUBLISHED.hole_centres(5)) & set(PUBLISHED.hole_centres(4))
    assert set(PUBLISHED.hole_centres(5)) == set(PUBLISHED.hole_centres(3))


def test_the_cell_is_never_narrower_than_its_part_of_the_cage_bore():
    small = replace(PUBLISHED, cells_around=20, rows=4)
    assert small.cell_outlet_area == pytest.approx(small.cage_area / small.cells)
    assert PUBLISHED.cell_outlet_area == pytest.approx(0.025 * math.pi * (0.5192 - 0.2) / 113, rel=1e-3)


def test_the_limits_of_drilling_are_sharp():
    outward = replace(PUBLISHED, direction="outward")
    is_refused = [bool(drilling_faults(replace(outward, cells_around=cells))) for cells in range(1, 400)]
    assert is_refused[0]
    assert not is_refused[-1]
    assert is_refused == sorted(is_refused, reverse=True)
    widest = largest_bore(PUBLISHED, 4)
    assert not drilling_faults(replace(PUBLISHED, bores=(widest, 0.01)))
    assert drilling_faults(replace(PUBLISHED, bores=(widest * 1.001, 0.01)))


@pytest.mark.parametrize(("shape", "diameter"), [("cylindrical", None), ("planar", None), ("planar", 0.8)])
def test_a_trim_keeps_its_shape_through_json(shape, diameter):
    trim = with_shape(PUBLISHED, shape, diameter)
    assert (trim.shape, trim.plate_diameter) == (shape, diameter)
    assert trim_from_dict(json.loads(json.dumps(asdict(trim)))) == trim


def test_only_a_cage_has_baffles():
    assert len(PUBLISHED.ring_positions) == PUBLISHED.rows - 1
    assert with_shape(PUBLISHED, "planar").ring_positions == []
