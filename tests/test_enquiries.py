"""Ordinary enquiries give designs that could go into a quotation."""

import math
from functools import cache

import ezdxf
import openpyxl
import pytest

import trimsizer
from support import CASES, failed, rerated
from trimsizer.report.design.bore_treatment import bore_treatment

CAGES = ["antisurge", "turbine_bypass", "hydrogen", "city_gate", "retrofit"]
pytestmark = pytest.mark.xdist_group("enquiries")


@cache
def enquiry(name):
    return trimsizer.size(trimsizer.load_case(CASES / "enquiries" / f"{name}.yaml"), "orifice")


def is_multiple(size, step):
    return size / step == pytest.approx(round(size / step), abs=1e-6)


@pytest.mark.parametrize("name", CAGES)
def test_a_shop_can_make_it(name):
    trim = enquiry(name).trim
    assert enquiry(name).passed
    assert all(hole >= 2e-3 and is_multiple(hole, 1e-4) for hole in trim.bores_m)
    assert all(wall <= 8 * hole + 1e-12 for wall, hole in zip(trim.walls_m, trim.bores_m, strict=True))
    assert all(is_multiple(size, 5e-4) for size in (*trim.walls_m, *trim.gaps_m, trim.inner_diameter_m))
    assert all(is_multiple(radius, 5e-5) for radius in trim.inlet_sizes_m)
    assert len(trim.inlet_sizes_m) == len(trim.bores_m)
    assert trim.baffle_width_m >= 1.5e-3 - 1e-12


@pytest.mark.parametrize("name", CAGES)
def test_every_duty_is_within_the_travel_and_every_sleeve_within_its_stress(name):
    design = enquiry(name)
    assert all(0.1 <= point.travel <= 0.9 for point in design.points)
    assert all(sleeve.stress_pa <= sleeve.allowable_stress_pa for sleeve in design.sleeves)
    assert all(point.kinetic_energy_pa <= 480e3 for point in design.points)


@pytest.mark.parametrize("name", [*CAGES, "restriction_plates"])
def test_its_dimensions_given_to_rate_give_the_same_valve(name):
    design = enquiry(name)
    rating = rerated(design)
    assert rating.trim.geometry().stage_holes == design.trim.geometry().stage_holes
    assert rating.trim.outer_diameter_m == pytest.approx(design.trim.outer_diameter_m)
    assert [point.mass_flow_kg_s for point in rating.points] == pytest.approx([p.mass_flow_kg_s for p in design.points])
    assert not failed(rating)


def test_the_anti_surge_valve_is_compact():
    trim = enquiry("antisurge").trim
    assert len(trim.bores_m) <= 4
    assert trim.total_holes <= 5000
    assert trim.outer_diameter_m <= 0.25


def test_the_sleeve_at_the_plug_of_the_bypass_holds_the_whole_shut_off_drop():
    """Barlow's formula, on the metal between the holes, against F91 at 565 °C."""
    design = enquiry("turbine_bypass")
    sleeve = min(design.sleeves, key=lambda each: each.inner_diameter_m)
    wall = (sleeve.outer_diameter_m - sleeve.inner_diameter_m) / 2
    assert design.material.shutoff_drop_pa == pytest.approx(165e5 - 101325)
    assert 164e5 * sleeve.outer_diameter_m / (2 * wall * sleeve.ligament_efficiency) <= 86e6


def test_hydrogen_has_its_note():
    assert any(
        each.startswith("Hydrogen service") for each in enquiry("hydrogen").warnings + enquiry("hydrogen").advice
    )


def test_fitted_rows_grow_and_the_gain_is_given_between_the_duties():
    design = enquiry("city_gate")
    rows, points = design.trim.row_holes, sorted(design.points, key=lambda point: point.travel)
    assert rows == sorted(rows)
    assert rows[-1] > 5 * rows[0]
    expected = [
        (after.duty_kg_s - before.duty_kg_s) / points[-1].duty_kg_s / (after.travel - before.travel)
        for before, after in (points[:2], points[1:])
    ]
    assert [each.gain for each in design.characteristic.installed_gains] == pytest.approx(expected)


def test_the_retrofit_cage_fits_its_body():
    design = enquiry("retrofit")
    assert design.trim.inner_diameter_m == pytest.approx(0.1365)
    assert design.trim.outer_diameter_m <= 0.205
    assert design.trim.stroke_m == pytest.approx(0.0762)
    assert (design.actuator.port_m, design.actuator.stroke_m) == pytest.approx((0.1365, 0.0762))
    assert design.actuator.inlet_gauge_pa == pytest.approx(70e5)


def test_too_small_a_flow_is_sent_to_another_kind_of_valve():
    design = enquiry("too_small")
    assert not design.passed
    assert design.verdict.startswith("No drilled cage suits so small a flow")
    assert "micro-flow" in design.advice[0]
    assert len(design.advice) == 1


def test_restriction_plates_fit_the_pipe_and_hold_their_drops(tmp_path):
    """A simply supported plate bends with σ = 3 (3 + ν)/32 × Δp (D/t)² (Timoshenko), here over its ligaments."""
    design = enquiry("restriction_plates")
    assert design.passed
    assert 1 <= design.points[0].mass_flow_kg_s / design.points[0].duty_kg_s < 1.08  # it cannot throttle an excess
    trimsizer.write_run(design, tmp_path, formats="dxf")
    for number, plate in enumerate(design.plates, 1):
        bending = 3 * 3.3 / 32 * plate.pressure_drop_pa * (0.2159 / plate.thickness_m) ** 2 / plate.ligament_efficiency
        assert 0.5 * plate.allowable_stress_pa < bending <= plate.allowable_stress_pa
        holes = ezdxf.readfile(tmp_path / f"plate_{number}.dxf").modelspace().query("CIRCLE[layer=='HOLES']")
        assert len(holes) == plate.holes
        assert max(hole.dxf.center.magnitude + hole.dxf.radius for hole in holes) < 215.9 / 2


def test_an_anti_surge_valve_is_checked_for_fatigue_after_a_trip():
    """Sound power goes with the square of the flow, before the trim's credit, which is at most 20 dB."""
    design = enquiry("antisurge")
    point = design.points[-1]
    credit = point.fully_open_noise.trim_credit_db
    assert credit <= point.fatigue.trim_credit_db == 20
    expected = point.fatigue.sound_power_db + 20 * math.log10(point.mass_flow_kg_s / point.duty_kg_s) - credit
    assert point.fatigue.credited_db < 155 < point.fully_open_noise.fatigue_db == pytest.approx(expected, abs=0.01)
    assert design.verdict.endswith("Advisory checks not passed: pipe fatigue with the valve fully open.")


def test_the_customer_reads_the_open_flow_in_their_own_unit_and_the_treatment_of_the_bore(tmp_path):
    trimsizer.write_run(enquiry("antisurge"), tmp_path, formats="xlsx")
    rows = {row[0]: row[1:] for row in openpyxl.load_workbook(tmp_path / "datasheet.xlsx").worksheets[0].values}
    flows = [pytest.approx(3600 * point.mass_flow_kg_s, rel=5e-4) for point in enquiry("antisurge").points]
    assert list(rows["Flow if fully open"][:4]) == ["kg/h", *flows]
    assert rows["Trim material"][1].endswith("bore hard-chromed")
    assert any(str(label).startswith("The noise limit applies to the duties") for label in rows)
    hot = enquiry("turbine_bypass")
    as_316 = hot.model_copy(update={"material": enquiry("antisurge").material})
    as_718 = hot.model_copy(update={"material": hot.material.model_copy(update={"name": "Inconel 718"})})
    assert (bore_treatment(as_718), bore_treatment(as_316).name) == (None, "nitrided")  # alloy 718 needs none
