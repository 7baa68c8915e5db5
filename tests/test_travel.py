"""The real curve of Cv against travel, the partly covered row, and the installed gain."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import pytest
from scipy.integrate import quad

import trimsizer
from trimsizer.design import Design, PointRecord
from trimsizer.rating.travel import TESTED_TRAVELS, Opening, annulus_area, plug_clearance, row_flow, uncovered_fraction
from trimsizer.report.drawings.drill_tables import sleeve_table
from trimsizer.report.drawings.figures import Figures
from trimsizer.results.as_built import as_built
from trimsizer.results.stroke import installed_gains
from trimsizer_geometry import Trim, drilling_faults
from trimsizer_geometry.cad.unrolled import unrolled_holes
from trimsizer_geometry.locating import located_cage
from trimsizer_geometry.trims import Trims, picked
from trimsizer_noise import Outlet, Source, Stream, last_stage, predict

STAGGERED = Trim(
    (0.004, 0.006, 0.008),
    *(20, 7, 0.004, 0.004),
    direction="outward",
    row_spacing=0.012,
    cage_bore=0.08,
    fitted_rows=(1, 2, 4, 7, 12, 20, 20),
    axial_stagger=0.005,
)


def rated(flow: float | None, **trim: Any) -> Design:
    """Air from 12 to 4 bar through three stages, in a cage so wide that its bore loses little."""
    sizes = {"bores": ["4 mm", "5 mm", "6 mm"], "holes_per_row": 24, "rows": 6, "row_pitch": "10 mm"}
    service = {"inlet_pressure": "12 bara", "outlet_pressure": "4 bara", "inlet_temperature": "300 K"}
    return trimsizer.rate(
        trimsizer.load_case(
            {
                "gas": {"molar_mass": "28.96 kg/kmol", "gamma": 1.4},
                "service": service | ({"flow": f"{flow} kg/s"} if flow else {}),
                "trim": sizes | {"direction": "inward"} | trim,
                "valve": {"plug_diameter": "160 mm", "outlet_diameter": "300 mm"},
                "pipe": {"inner_diameter": "300 mm", "wall": "8 mm"},
            }
        )
    )


def chord_area(radius: float, edge: float) -> float:
    """The area of a circle on one side of a line, by integrating its chords."""
    return radius**2 * quad(lambda x: 2 * math.sqrt(1 - x * x), -1, min(max(edge / radius, -1), 1))[0]


@pytest.mark.parametrize("edge", [-1.2, -0.9, -0.3, 0.0, 0.6, 1.5])
def test_the_uncovered_area_is_the_integral_of_the_chords(edge: float) -> None:
    assert uncovered_fraction(edge) == pytest.approx(chord_area(1.0, edge) / math.pi, abs=1e-9)


def test_a_throttled_row_is_its_orifices_in_series() -> None:
    """Each orifice takes (Q/A)² of the drop, so Q goes as (Σ 1/A²)^−½."""
    areas = np.array([4.0, 6.0, 8.0]) ** 2
    throttled = areas * [0.3, 1, 1]
    exact = math.sqrt((areas**-2).sum() / (throttled**-2).sum())
    assert row_flow(0.3, Opening(picked(Trims.of(STAGGERED), 0)).at_plug) == pytest.approx(exact)


def test_the_clearance_passes_what_darcy_weisbach_gives() -> None:
    """Water at 10 m/s in an exact annulus, which loses half a head at its entry and one at its exit."""
    bore, clearance, length = 0.1, 0.2e-3, 0.02
    area = math.pi / 4 * (bore**2 - (bore - clearance) ** 2)
    hydraulic_diameter = 4 * area / (math.pi * (2 * bore - clearance))
    drop = (0.5 + 0.04 * length / hydraulic_diameter + 1) * 1000 * 10.0**2 / 2
    flow = annulus_area(bore, clearance, length) * math.sqrt(2 * drop / 1000)
    assert flow == pytest.approx(10.0 * area, rel=clearance / bore)


@pytest.mark.parametrize(("bore", "mean_fit"), [(0.024, 40 + 33), (0.098, 72 + 54), (0.212, 100 + 72)])
def test_the_plug_has_the_mean_clearance_of_the_tabulated_fit(bore: float, mean_fit: float) -> None:
    """The deviation e and the grade IT8 in µm, as recalled from ISO 286's tables, in the middle of three ranges."""
    assert plug_clearance(bore) * 1e6 == pytest.approx(mean_fit, rel=0.02)


def test_the_curve_follows_the_holes_that_are_drilled() -> None:
    """The shares are summed afresh from `hole_centres`, hole by hole."""
    opening = Opening(picked(Trims.of(STAGGERED), 0))
    pitch = STAGGERED.row_pitch
    centres = np.array([along for _, along in STAGGERED.hole_centres(0)])
    rows = np.rint(centres / pitch)
    for travel, share in list(zip(*opening.curve, strict=True))[1::9]:
        edge = (travel * STAGGERED.rows - 0.5) * pitch
        passed = 0.0
        for row, holes in enumerate(STAGGERED.row_holes):
            areas = holes * math.pi / 4 * np.array(STAGGERED.bores) ** 2
            areas[0] = sum(chord_area(0.002, edge - centre) for centre in centres[rows == row])
            passed += (areas**-2).sum() ** -0.5 if areas[0] else 0.0
        passed *= sum(STAGGERED.hole_area(stage) ** -2 for stage in range(3)) ** 0.5
        assert share == pytest.approx(passed + opening.leak(passed), abs=1e-7)


@pytest.mark.parametrize("trim", [STAGGERED, replace(STAGGERED, fitted_rows=(), direction="inward", axial_stagger=0)])
def test_the_bounds_of_the_search_hold_the_real_curve(trim: Trim) -> None:
    many = Opening(Trims.of(trim))
    curve = Opening(picked(Trims.of(trim), 0)).curve
    for travel in [*TESTED_TRAVELS, 0.05, 0.33, 0.952]:
        least, most = many.share_range(travel)
        assert least[0] - 1e-4 <= np.interp(travel, *curve) <= most[0] + 1e-4


def test_the_drill_table_and_the_pattern_have_the_staggered_holes() -> None:
    centres = sorted(
        (round(1e3 * (STAGGERED.row_position(0) + along), 2), round(math.degrees(angle), 3))
        for angle, along in STAGGERED.hole_centres(0)
    )
    assert sorted((round(hole.z, 2), round(hole.angle, 3)) for hole in unrolled_holes(STAGGERED, 0)) == centres
    table = sleeve_table(located_cage(STAGGERED), 0, Figures(False))
    listed = [float(line[1]) for line in table.rows for _ in range(int(line[2]))]
    assert listed == pytest.approx([along for along, _ in centres], abs=0.011)
    assert len({along for _, along in STAGGERED.hole_centres(1)}) == STAGGERED.rows


def test_a_stagger_that_reaches_a_baffle_is_refused() -> None:
    """A pitch of 12 mm, less a baffle of 1.6 and a hole of 4, leaves 6.4."""
    assert not drilling_faults(replace(STAGGERED, axial_stagger=0.0063))
    assert [key for key, _ in drilling_faults(replace(STAGGERED, axial_stagger=0.0065))] == ["axial_stagger"]
    with pytest.raises(trimsizer.CaseError, match=r"trim\.axial_stagger.*Keep it under 4\.5 mm"):
        rated(None, direction="outward", axial_stagger="5 mm")


def test_a_stagger_smooths_the_curve_and_leaves_the_open_valve_alone() -> None:
    plain, staggered = (rated(None, direction="outward", axial_stagger=each) for each in ("0 mm", "4 mm"))
    assert staggered.points[0] == plain.points[0]
    assert plain.points[0].noise.throttled_row_db == 0
    worst = [max(abs(each.deviation) for each in design.characteristic.real.tenths) for design in (plain, staggered)]
    assert worst[1] < worst[0] / 2
    assert staggered.trim.geometry().axial_stagger == pytest.approx(0.004)
    assert any("without the axial stagger" in line for line in staggered.assumptions)


@pytest.mark.parametrize("direction", ["inward", "outward"])
def test_the_partly_covered_row_chokes_at_the_plug_alone(direction: str) -> None:
    """With two fifths of its flow, the other stages take 16 % of their p_in² − p_out²."""
    capacity = rated(None, direction=direction).points[0].mass_flow_kg_s
    design = rated(capacity * 3.45 / 6, direction=direction)
    (point,) = design.points
    throttled, at_plug = point.throttled_row, 0 if direction == "outward" else 2
    row, open_row = point.rows[throttled.row - 1], point.rows[throttled.row - 2]
    assert throttled.row == 4
    assert row.choked == [stage == at_plug for stage in range(3)]
    passing = row.mass_flow_kg_s[0] / open_row.mass_flow_kg_s[0]
    squares = [stage.inlet_pressure_pa**2 - stage.outlet_pressure_pa**2 for stage in point.stages]
    others = passing**2 * (sum(squares) - squares[at_plug])
    ratio = 12e5 / math.sqrt(4e5**2 + others) if at_plug == 0 else math.sqrt(12e5**2 - others) / 4e5
    assert throttled.pressure_ratio == pytest.approx(ratio, rel=0.03)
    flows = sum(each.mass_flow_kg_s[0] for each in point.rows)
    assert flows + point.clearance_flow_kg_s == pytest.approx(point.duty_kg_s)
    assert next(check for check in design.checks if check.name == "choked_stages").passed

    real = design.characteristic.real
    assert np.interp(point.travel, real.travel, real.cv) == pytest.approx(point.travel_cv, rel=1e-3)
    radius = design.trim.bores_m[at_plug] / 2
    uncovered = chord_area(radius, (6 * point.travel - 3.5) * 0.010) / (math.pi * radius**2)
    assert row.open_share == pytest.approx(uncovered, abs=0.005)


def test_the_noise_has_the_throttled_holes_as_a_valve_of_their_own() -> None:
    """The standard's own method is applied to that row at 40 openings, and the loudest is added to the open rows."""
    (point,) = rated(1.2).points
    noise = point.noise
    p1, ahead, p2 = 12e5, noise.stage_pressure_pa, 4e5
    at_plug = 6.0**-4 / (4.0**-4 + 5.0**-4 + 6.0**-4)

    def heard(passing: float) -> float:
        pressure = math.sqrt(p1**2 - passing**2 * (p1**2 - ahead**2))
        area = math.pi / 4 * 0.006**2 * (1 + (passing**-2 - 1) / at_plug) ** -0.5
        outlet_state = noise.outlet_density_kg_m3, noise.outlet_sound_speed_m_s
        flow = passing * 1.2 / (6 * point.open_share)
        stream = Stream(flow, pressure, pressure / (287.1 * 300), 1.4, p2, *outlet_state)
        source = Source(last_stage.last_stage_cv(area), noise.fl, 1.0, noise.a_eta)
        return 10 ** (predict(stream, source, Outlet(0.3, 0.3, 0.008)).trim_dba / 10)

    loudest = max(heard(each) - each * heard(1.0) for each in np.linspace(0.2, 0.99, 40))
    expected = 10 * math.log10(10 ** ((noise.trim_dba - noise.throttled_row_db) / 10) + loudest)
    assert noise.throttled_row_db > 2
    assert noise.trim_dba == pytest.approx(expected, abs=0.7)


def test_a_duty_that_the_clearance_passes_is_not_shown_as_open() -> None:
    design = rated(0.001)
    assert 0 < design.points[0].travel < 0.01
    assert not design.passed
    assert any("clearance alone" in line for line in design.warnings)


def test_a_small_valve_is_sized_with_a_smooth_curve() -> None:
    case = {
        "gas": {"molar_mass": "28.01 kg/kmol", "gamma": 1.4},
        "service": {"P1": "100 barg", "T1": "20 degC", "P2": "10 barg", "flow": "3000 Nm3/h"},
        "pipe": {"size": "NPS 2", "schedule": "80"},
    }
    design = trimsizer.size(trimsizer.load_case(case))
    assert design.passed
    real = design.characteristic.real
    for tenth in real.tenths:
        fraction = tenth.stated_cv / real.cv[-1]
        assert abs(np.interp(tenth.travel, real.travel, real.cv) / tenth.stated_cv - 1) <= 0.1 * fraction**-0.2
    assert all(0.5 <= (b.cv - a.cv) / (b.stated_cv - a.stated_cv) <= 2 for a, b in pairwise(real.tenths))
    again = trimsizer.rate(trimsizer.load_case(as_built(design)))
    assert again.trim.axial_stagger_m == design.trim.axial_stagger_m
    assert again.points[0].travel == pytest.approx(design.points[0].travel)


def test_size_takes_no_stagger_that_a_drawing_could_not_hold(starter: trimsizer.Design) -> None:
    """This valve has room for a stagger of about 0.2 mm."""
    assert all(not 0 < each.trim.axial_stagger_m < 0.5e-3 for each in starter.alternatives)


def duty(name: str, flow: float, p1: float, p2: float, travel: float, temperature: float = 300.0) -> PointRecord:
    pressures = {"inlet_pressure_pa": p1 * 1e5, "outlet_pressure_pa": p2 * 1e5}
    return PointRecord.model_construct(
        name=name, duty_kg_s=flow, travel=travel, inlet_temperature_k=temperature, **pressures
    )


@pytest.mark.parametrize(
    "other",
    [
        duty("higher inlet", 6, 65, 22, 0.45),
        duty("lower outlet", 6, 55, 5, 0.45),
        duty("too steep", 2.1, 35, 21, 0.45),
        duty("hot", 6, 58, 22, 0.45, temperature=500),
    ],
    ids=lambda each: each.name,
)
def test_the_gain_skips_a_duty_of_another_system(other: PointRecord) -> None:
    """The first two lie on p1 = 60 − m²/10 and p2 = 20 + m²/20."""
    gains = installed_gains([duty("min", 2, 59.6, 20.2, 0.2), duty("max", 10, 50, 25, 0.8), other])
    (gain,) = (each for each in gains if each.from_point == "min")
    assert (gain.to_point, gain.gain) == ("max", pytest.approx(0.8 / 0.6))
