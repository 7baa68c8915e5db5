"""Calibrations from earlier releases give the results that they gave then."""

import json

import pytest

import trimsizer
from support import ROOT, TWO_STAGES
from trimsizer_solvers.calibration import SHIPPED

STORED = ROOT / "tests" / "data" / "format_1"
IN_A_RESULT = json.loads((STORED / "result.json").read_bytes())["case"]["calibration"]
BARE = {"source": "a test", "flow_error": "3 %", "mach_error": 0.05}


def calibrated(calibration):
    """Long, choked holes, whose flow depends on the terms that the earlier law lacks."""
    service = TWO_STAGES["service"] | {"outlet_pressure": "2 bar"}
    trim = TWO_STAGES["trim"] | {"wall": "20 mm"}
    return trimsizer.load_case({"gas": TWO_STAGES["gas"], "service": service, "trim": trim, "calibration": calibration})


@pytest.mark.parametrize("calibration", [str(STORED / "calibration.yaml"), IN_A_RESULT], ids=["file", "result"])
def test_an_earlier_calibration_keeps_its_law_and_its_hole_pattern(calibration):
    case = calibrated(calibration)
    design = trimsizer.rate(case)
    # A regression value, from release 0.2.0. It is the cell's, since this calibration has no body of its own.
    assert design.points[0].cell_mass_flow_kg_s == pytest.approx(0.1043462, rel=1e-5)
    assert (case.calibration.coefficients.bore_friction, case.calibration.coefficients.reattachment) == (0, 2)
    assert (case.calibration.ranges["pitch"], case.calibration.ranges["stages"]) == ((1.44, 1.44), (1, 6))
    assert trimsizer.load_case(design.case).calibration == case.calibration


def test_a_calibration_with_no_hole_constants_or_ranges_of_its_own_takes_the_shipped_law():
    calibration = calibrated(BARE | {"coefficients": {"discharge": 0.9}}).calibration
    assert calibration.coefficients == SHIPPED.coefficients._replace(discharge=0.9)
    assert calibration.ranges == {}


def test_what_a_calibration_states_is_kept():
    stated = {"coefficients": {"contraction": 1.2, "bore_friction": 0.03}, "ranges": {"pitch": [1.3, 2]}}
    calibration = calibrated(BARE | stated).calibration
    assert (calibration.coefficients.bore_friction, calibration.ranges["pitch"]) == (0.03, (1.3, 2))


def test_a_malformed_calibration_is_left_for_the_schema_to_refuse():
    with pytest.raises(trimsizer.CaseError, match=r"calibration\.coefficients  must be a section"):
        calibrated(BARE | {"coefficients": "contraction"})
