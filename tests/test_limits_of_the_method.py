"""Cases whose numbers would look plausible and be wrong. Each must fail a check or carry a warning."""

import pytest

import trimsizer
from support import case, failed
from trimsizer.catalogue import valve_cv, valve_noise

LIGHT_LAST_STAGE = {"bores": ["1.5 mm", "2 mm", "10 mm"], "cells_around": 60, "rows": 6}
NARROW_PIPE = {"valve": {"outlet_diameter": "42 mm"}, "pipe": {"inner_diameter": "42 mm"}}


@pytest.mark.parametrize(
    ("run", "name", "changes", "check"),
    [
        (trimsizer.size, "letdown", {"valve": {"outlet_diameter": "250 mm"}}, "outlet_mach"),
        (trimsizer.rate, "published_trim", {"service": {"inlet_pressure": "4 bar", "flow": "12 kg/s"}}, "flow"),
        (trimsizer.rate, "published_trim", {"trim": {"rows": 40}}, "cage_openness"),
        (trimsizer.rate, "published_trim", {"trim": LIGHT_LAST_STAGE, "limits": {"noise": "40 dBA"}}, "noise"),
        (valve_noise, "iec_example_1", {"valve": {"cv": 9}}, "cv"),
        (valve_noise, "iec_example_1", {"valve": {"cv": 75, "xt": 0.54}}, "cv"),
        (valve_noise, "iec_example_1", {"valve": {"outlet_diameter": "35 mm"}}, "outlet_mach"),
        (valve_noise, "published_noise", {"limits": {"noise": "100 dBA"}}, "style_modifier"),
        (valve_noise, "iec_example_1", NARROW_PIPE | {"limits": {"noise": "160 dBA"}}, "pipe_mach"),
        (valve_cv, "steam_cv", {"valve": {"cv": None, "outlet_diameter": "2 in"}, "pipe": None}, "cv_for_size"),
    ],
)
def test_failed_checks(run, name, changes, check):
    design = run(case(name, **changes))
    assert check in failed(design)
    assert not design.passed


@pytest.mark.parametrize(
    ("run", "name", "changes", "words"),
    [
        (trimsizer.rate, "published_trim", {"service": {"inlet_pressure": "28 bar"}}, "stage 6 chokes"),
        (trimsizer.rate, "published_trim", {"trim": LIGHT_LAST_STAGE}, "lower bound"),
        (trimsizer.rate, "published_trim", {"trim": {"shape": "planar"}}, "flat plates"),
        (trimsizer.rate, "published_trim", {"trim": {"gap": "40 mm"}}, "gap / upstream hole diameter"),
        (trimsizer.rate, "published_trim", {"trim": {"wall": "3 mm"}}, "wall thickness / hole diameter 0.3"),
        (trimsizer.rate, "published_trim", {"gas": {"z": 0.8}}, "z is held"),
        (trimsizer.rate, "published_trim", {"service": {"flow": "1 kg/s"}}, "less than one row"),
        (trimsizer.rate, "published_trim", {"valve": {"cv": 5}}, "is for a drilled trim (valve.cv"),
        (valve_noise, "iec_example_7", {"valve": {"last_stage": {"area": "0.06 m2", "passages": 4000}}}, "lower bound"),
        (valve_noise, "iec_example_1", {"valve": {"cv": 900}}, "not the rated ones"),
        (valve_noise, "iec_example_1", {"noise": {"a_eta": None}}, "drilled cage"),
        (valve_cv, "steam_cv", {"valve": {"cv": 900}}, "loses accuracy"),
        (valve_cv, "steam_cv", {"valve": {"cv": None}, "service": {"flow": "1 kg/h"}}, "turbulent"),
    ],
)
def test_warnings(run, name, changes, words):
    assert any(words in warning for warning in run(case(name, **changes)).warnings)


@pytest.mark.parametrize(
    ("run", "name"), [(valve_noise, "iec_example_1"), (valve_noise, "iec_example_7"), (valve_cv, "steam_cv")]
)
def test_published_examples_draw_no_warning(run, name):
    assert run(case(name)).warnings == []


def test_a_rated_cv_does_not_hide_the_noise_of_the_throttled_valve():
    """Example 1 of IEC 60534-8-3 prints 92 dBA at Cv 90. A far wider jet would peak too low to be heard as loudly."""
    point = valve_noise(case("iec_example_1", valve={"cv": 30000})).points[0]
    assert point.noise.total_dba == pytest.approx(92, abs=0.5)
    assert point.cv == pytest.approx(90, rel=0.1)


def test_a_plain_valve_of_unknown_style_is_no_quieter_than_the_standards_ported_cage():
    design = valve_noise(case("iec_example_1", noise={"a_eta": None, "strouhal": None}))
    assert design.points[0].noise.total_dba > 92
    assert valve_noise(trimsizer.load_case(design.case)).points[0].noise == design.points[0].noise
