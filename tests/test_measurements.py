"""The law of one hole against published measurements, and the three kinds of inlet."""

import json
from dataclasses import replace

import pytest

import trimsizer
from evidence.holes import HOLES
from support import AIR, ROOT
from trimsizer.calibration.measurements import Measurement, fitted_to_measurements, modelled_cd
from trimsizer.fluids.gas.noise_inputs import cell_inputs, valve_inputs
from trimsizer.rating.evaluation import PipedValve
from trimsizer.sizing.cfd.adjustments import cell_adjustment
from trimsizer.sizing.evaluate import evaluator_for
from trimsizer_solvers.calibration import SHIPPED
from trimsizer_solvers.orifice.coefficients import Coefficients


def cd(inlet="rounded", edge=0.0, length=1.0, pressure_ratio=0.999, reynolds=2e5):
    return modelled_cd(Measurement("", inlet, edge, length, pressure_ratio, 1.4, reynolds, 0.8), SHIPPED.coefficients)


def with_trim(document, **keys):
    return document | {"trim": document.get("trim", {}) | keys}


def test_the_shipped_law_is_the_fit_to_the_measurements():
    assert fitted_to_measurements(Coefficients()) == pytest.approx(SHIPPED.coefficients, abs=0.002)


@pytest.mark.parametrize(("name", "measured"), [("sharp_2", 0.81), ("sharp_6", 0.776), ("rounded", 0.927)])
def test_a_rated_hole_passes_what_was_measured(name, measured):
    """Lichtarowicz et al. (1965), and Rohde et al. (1969)."""
    first = trimsizer.rate(trimsizer.load_case(HOLES[name]), "orifice").points[0].stages[0]
    assert first.discharge_coefficient == pytest.approx(measured, rel=0.04)


def test_a_sharp_plate_has_the_handbooks_cv_within_its_stated_accuracy():
    """Idelchik's loss coefficient gives Cv 149."""
    design = trimsizer.rate(trimsizer.load_case(HOLES["plate"]), "orifice")
    assert design.points[0].cv == pytest.approx(149, rel=0.05)
    assert design.calibration.valve_flow_error > design.calibration.measurement_error > 0.05


def test_a_thin_hole_passes_more_beyond_choking_and_a_long_one_does_not():
    """Perry (1949) measured 0.76 at a pressure ratio of 0.5, and 0.84 at 0.15."""
    assert [cd(length=0.01, pressure_ratio=ratio) for ratio in (0.5, 0.15)] == pytest.approx([0.76, 0.84], abs=0.01)
    assert cd(length=3, pressure_ratio=0.15) == pytest.approx(cd(length=3, pressure_ratio=0.5), rel=1e-5)


@pytest.mark.parametrize(
    ("length", "ratio", "gain"), [(1, 1.2, 1.14), (1, 1.6, 1.11), (1, 2.2, 1.07), (2, 1.2, 1.11), (2, 2.2, 1.03)]
)
def test_a_chamfer_gains_about_what_hay_and_spencer_measured(length, ratio, gain):
    """These were not fitted, and the depth of their 45° chamfer is not known. Ours is the default."""
    inlets = ("rounded", 0.0), ("chamfered", 0.15), ("rounded", 0.15)
    sharp, chamfered, rounded = (cd(inlet, edge, length, 1 / ratio) for inlet, edge in inlets)
    assert sharp < chamfered < rounded
    assert chamfered / sharp == pytest.approx(gain, abs=0.07)


def test_a_chamfered_trim_needs_more_holes_and_its_drawings_say_so(tmp_path):
    documents = (with_trim(AIR, inlet=inlet, last_bore="4 mm") for inlet in ("rounded", "chamfered", "sharp"))
    rounded, chamfered, sharp = (trimsizer.size(trimsizer.load_case(each), "orifice") for each in documents)
    assert [each.trim.inlet for each in (rounded, chamfered, sharp)] == ["rounded", "chamfered", "sharp"]
    assert (chamfered.passed, sharp.passed, sharp.trim.fillet_ratio) == (True, True, 0)
    assert chamfered.trim.holes_per_stage > rounded.trim.holes_per_stage
    assert trimsizer.size(trimsizer.load_case(sharp.case), "orifice").trim == sharp.trim
    trimsizer.write_run(chamfered, tmp_path, formats="html,dxf")
    assert trimsizer.load_result(tmp_path).trim.geometry().inlet == "chamfered"
    assert "chamfered at 45°" in (tmp_path / "report.html").read_text(encoding="utf-8")
    last = tmp_path / f"sleeve_{len(chamfered.trim.bores_m)}.dxf"
    assert "chamfered 0.6 x 45 degrees" in last.read_text(encoding="utf-8")


@pytest.mark.parametrize(("inlet", "edge", "words"), [("sharp", 0.1, "Remove one"), ("chamfered", 0, "no chamfer")])
def test_an_inlet_that_contradicts_its_size_is_refused(inlet, edge, words):
    with pytest.raises(trimsizer.CaseError, match=rf"trim\.fillet_ratio.*{words}"):
        trimsizer.load_case(with_trim(AIR, inlet=inlet, fillet_ratio=edge))


def test_a_released_calibration_keeps_the_law_that_it_was_fitted_with():
    stored = json.loads((ROOT / "tests" / "data" / "format_1" / "result.json").read_bytes())
    case, trim = trimsizer.load_case(stored["case"]), trimsizer.Design.model_validate(stored).trim.geometry()
    flow = case.model.solve(trim, case.points[0].gas, case.points[0].conditions).cell_mass_flow
    assert flow == pytest.approx(stored["points"][0]["cell_mass_flow_kg_s"], rel=1e-9)


def test_a_calibration_that_gives_one_constant_takes_the_rest_as_shipped():
    keys = {"source": "a guess", "flow_error": "5 %", "mach_error": 0.05, "coefficients": {"discharge": 0.9}}
    found = trimsizer.load_case(AIR | {"calibration": keys}).calibration
    assert found.coefficients == SHIPPED.coefficients._replace(discharge=0.9)
    assert found.measurement_error == SHIPPED.measurement_error


def test_cfd_of_a_chamfered_plate_lies_between_the_sharp_and_the_rounded_one(openfoam, tmp_path):
    documents = (
        with_trim(HOLES["plate"], inlet=inlet, fillet_ratio=edge) | {"cfd": {"mesh": "coarse"}}
        for inlet, edge in (("sharp", 0), ("chamfered", 0.15), ("rounded", 0.15))
    )
    designs = [trimsizer.rate(trimsizer.load_case(each), "openfoam", cache=tmp_path) for each in documents]
    sharp, chamfered, rounded = (each.points[0].cell_mass_flow_kg_s for each in designs)
    assert 1.03 * sharp < chamfered < rounded


def test_a_last_stage_that_takes_no_drop_in_cfd_loses_no_result():
    """Rohde's hole, whose large second stage reads a total pressure just under the outlet's static one."""
    case = trimsizer.load_case(HOLES["rounded"])
    design, point = trimsizer.rate(case, "orifice"), case.points[0]
    flow = case.model.solve(trim := design.trim.geometry(), point.gas, point.conditions)
    solved = replace(flow, stages=(flow.stages[0], replace(flow.stages[1], inlet_pressure=1.039e5)))
    adjusted = evaluator_for(case, 0.0, {point.name: cell_adjustment(case, point, trim, solved)})
    found = adjusted(PipedValve(trim, design.piping))
    levels = [cell_inputs(found, each, 1.0, point).total_dba for each in (solved, flow)]
    assert levels[0] == pytest.approx(levels[1], abs=1)
    assert valve_inputs(found, found.duties[0].running, point).total_dba == pytest.approx(levels[1], abs=3)
