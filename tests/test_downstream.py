"""Plates, insulation, silencers, vents and pipe fatigue."""

import math
from functools import cache

import ezdxf
import numpy as np
import pytest

import trimsizer
from evidence.studies import tree
from support import AIR, TWO_STAGES, failed, rerated
from trimsizer.catalogue import valve_cv, valve_noise
from trimsizer.report.design.summary import summary_rows
from trimsizer_noise import BANDS
from trimsizer_noise.fatigue import sound_power_db
from trimsizer_noise.insertion_loss import OCTAVES, class_losses, transmission
from trimsizer_noise.vent import plain_valve_db

pytestmark = pytest.mark.xdist_group("downstream")

PLATE = {"holes": 300, "hole_diameter": "5 mm", "thickness": "10 mm"}
PIPE = {"inner_diameter": "200 mm", "wall": "8 mm"}
CATALOGUE = AIR | {
    "valve": {"cv": 90, "fl": 0.9, "fd": 0.4, "outlet_diameter": "200 mm"},
    "pipe": PIPE,
    "noise": {"a_eta": -4},
}
GIVEN = TWO_STAGES | {"valve": {"outlet_diameter": "200 mm"}, "pipe": PIPE}


def rated(tree):
    return trimsizer.rate(trimsizer.load_case(tree), "orifice")


def sized(tree):
    return trimsizer.size(trimsizer.load_case(tree), "orifice")


def heard(**sections):
    return valve_noise(trimsizer.load_case(CATALOGUE | sections)).points[0].noise


def level_sum(levels):
    return 10 * math.log10(sum(10 ** (level / 10) for level in levels))


@cache
def example(name):
    """The steam vent is sized for its duty alone. test_cli.py runs it as it is shipped, from half of that."""
    document = tree(name)
    if name == "steam_vent":
        document["downstream"]["min_flow"] = "100 %"
    return sized(document)


def test_api_521s_example_at_two_distances():
    assert plain_valve_db(14.6, 330e3, 101325, 353, at=30) == pytest.approx(113.7, abs=0.05)
    assert plain_valve_db(14.6, 330e3, 101325, 353, at=100) == pytest.approx(103.2, abs=0.05)


def test_a_vent_gives_api_521s_example_beside_its_own_level():
    """The example's gas has 29 kg/kmol and 311 K, which with γ 1.4 give its 353 m/s."""
    service = {"inlet_pressure": "330 kPa", "inlet_temperature": "311 K", "outlet_pressure": "atmospheric"}
    noise = heard(service=service | {"flow": "14.6 kg/s"}, downstream={"vent": True})
    assert noise.vent_db == pytest.approx(113.7, abs=0.05)


@pytest.mark.parametrize(("drop", "kelvins", "expected"), [(98 / 99, 410.15, 164.7), (62 / 88, 409.85, 159.4)])
def test_the_energy_institutes_two_sources(drop, kelvins, expected):
    assert sound_power_db(53482 / 3600, drop, kelvins, 21.75e-3) == pytest.approx(expected, abs=0.05)


def test_a_plain_valve_earns_no_credit_and_fails_the_gate():
    service = {"inlet_pressure": "88 bar", "inlet_temperature": "136.7 degC", "outlet_pressure": "26 bar"}
    sections = {"gas": {"molar_mass": 21.75, "gamma": 1.3}, "service": service | {"flow": "53482 kg/h"}}
    design = valve_noise(trimsizer.load_case(CATALOGUE | sections))
    fatigue = design.points[0].fatigue
    assert fatigue.sound_power_db == pytest.approx(159.4 + 6, abs=0.05)  # the valve is choked
    assert fatigue.trim_credit_db == pytest.approx(0)
    assert fatigue.norsok_limit_db == pytest.approx(173.6 - 0.125 * 200 / 8)
    assert design.passed
    assert design.verdict == "No limit was set. Advisory checks not passed: pipe fatigue (Energy Institute)."


@pytest.mark.parametrize(("name", "expected"), [("A1", 75.0), ("B1", 73.2), ("C1", 66.4)])
def test_insulation_is_subtracted_band_by_band(name, expected):
    """The expected values are energy sums of the seven octaves, less each class's losses."""
    passed = transmission(class_losses(name, 0.2))[np.isin(BANDS, OCTAVES)]
    assert level_sum(np.array([55, 62, 70, 78, 85, 88, 86]) + 10 * np.log10(passed)) == pytest.approx(
        expected, abs=0.05
    )


def test_an_even_insertion_loss_takes_just_that_off_and_leaves_the_inside_alone():
    bare, lagged = heard(), heard(pipe=PIPE | {"insulation": [12] * 7})
    assert lagged.total_dba == pytest.approx(bare.total_dba - 12)
    assert (lagged.internal_db, lagged.valve_dba) == (bare.internal_db, pytest.approx(bare.total_dba))


def test_a_class_is_marked_unconfirmed_where_it_decides():
    sections = {"pipe": PIPE | {"insulation": "ISO 15665 class B"}, "limits": {"noise": "120 dBA"}}
    design = valve_noise(trimsizer.load_case(CATALOGUE | sections))
    assert "unconfirmed" in design.verdict
    assert any("Above 8 kHz" in sentence for sentence in design.assumptions)


def test_a_vent_spreads_its_sound_power_over_a_hemisphere():
    service = AIR["service"] | {"outlet_pressure": "atmospheric"}
    near, far = (heard(service=service, downstream={"vent": True, "distance": f"{r} m"}) for r in (10, 100))
    quiet = heard(service=service, downstream={"vent": True, "distance": "10 m", "silencer": [20] * 7})
    assert near.total_dba - far.total_dba == pytest.approx(20)
    assert near.run.sources[0].level_dba - quiet.run.sources[0].level_dba == pytest.approx(20)
    # The jets peak where the A-weighting is within 3 dB of none.
    unweighted = 10 * math.log10(near.sound_power_w / 1e-12 / (2 * math.pi * 10**2))
    assert near.run.sources[0].level_dba == pytest.approx(unweighted, abs=3)


@pytest.mark.parametrize(("downstream", "warns"), [({}, True), ({"vent": False}, False), ({"vent": True}, False)])
def test_an_atmospheric_outlet_warns_unless_the_case_says_whether_it_vents(downstream, warns):
    tree = CATALOGUE | {"service": AIR["service"] | {"outlet_pressure": "atmospheric"}, "downstream": downstream}
    assert any("downstream.vent" in each for each in valve_noise(trimsizer.load_case(tree)).warnings) == warns


def test_a_plate_alone_is_clause_6_2():
    """The same plate as a catalogue valve, between the same pressures and with the same jets."""
    design = valve_noise(trimsizer.load_case(CATALOGUE | {"downstream": {"plates": [PLATE]}}))
    (plate,), run = design.points[0].plates, design.points[0].noise.run
    total = plate.inlet_pressure_pa * (1 + 0.7 * run.lengths[0].mach ** 2)
    last_stage = {"area": f"{300 * math.pi / 4 * 25} mm2", "passages": 300, "length": "10 mm"}
    jets = {"vena_contracta_mach": plate.jet_mach}
    alone = heard(
        service=AIR["service"] | {"inlet_pressure": f"{total} Pa"},
        valve={"stages": 1, "last_stage": last_stage, "outlet_diameter": "200 mm"},
        noise={"readings": jets},
    )
    assert (alone.clause, alone.stage_cv, alone.fd) == ("6.2", pytest.approx(288.0, abs=0.05), pytest.approx(300**-0.5))
    assert alone.jet_diameter_m == pytest.approx(3.98e-3, abs=0.005e-3)
    assert run.lengths[1].sources_dba["plate 1"] == pytest.approx(alone.total_dba, abs=0.05)


def test_a_plate_that_takes_no_drop_changes_nothing():
    slow = GIVEN | {"valve": {"outlet_diameter": "1 m"}, "pipe": {"inner_diameter": "1 m", "wall": "10 mm"}}
    open_plate = {"holes": 700, "hole_diameter": "25 mm", "thickness": "25 mm"}
    bare, after = (rated(slow | more).points[0] for more in ({}, {"downstream": {"plates": [open_plate]}}))
    assert after.mass_flow_kg_s == pytest.approx(bare.mass_flow_kg_s, rel=1e-4)
    assert after.noise.total_dba == pytest.approx(bare.noise.total_dba, abs=0.01)


def test_a_plate_takes_the_drop_that_it_takes_as_a_restriction_plate():
    point = rated(GIVEN | {"downstream": {"plates": [PLATE | {"pitch": 2, "holes": 200}]}}).points[0]
    total = point.valve_outlet_pressure_pa * (1 + 0.7 * point.noise.run.lengths[0].mach ** 2)
    trim = {"shape": "planar", "bores": ["5 mm"], "cells_around": 200, "wall": "10 mm", "pitch": 2}
    service = GIVEN["service"] | {"inlet_pressure": f"{total} Pa"}
    alone = rated(GIVEN | {"service": service, "trim": trim | {"plate_diameter": "200 mm"}}).points[0]
    assert alone.mass_flow_kg_s == pytest.approx(point.mass_flow_kg_s, rel=2e-3)


def test_a_rated_valve_works_against_its_plates_and_takes_the_drop_back_at_low_flow():
    duties = [GIVEN["service"] | {"name": f"{flow}", "flow": f"{flow} kg/s"} for flow in (2.0, 1.0)]
    design = rated(GIVEN | {"service": duties, "downstream": {"plates": [PLATE | {"holes": 150}]}})
    high, low = (point.valve_outlet_pressure_pa - 4e5 for point in design.points)
    assert 3.5 < high / low < 5  # a drop goes about as the square of the flow
    service = duties[0] | {"outlet_pressure": f"{4e5 + high} Pa"}
    assert rated(GIVEN | {"service": service}).points[0].travel == pytest.approx(design.points[0].travel, rel=1e-5)


def test_cv_is_that_against_the_pressure_ahead_of_the_plates():
    tree = AIR | {"valve": {"xt": 0.7}}
    point = valve_cv(trimsizer.load_case(tree | {"downstream": {"plates": [PLATE | {"holes": 120}]}})).points[0]
    service = AIR["service"] | {"outlet_pressure": f"{point.valve_outlet_pressure_pa} Pa"}
    assert point.valve_outlet_pressure_pa > 4.5e5
    assert point.cv == pytest.approx(valve_cv(trimsizer.load_case(tree | {"service": service})).points[0].cv)


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"downstream": {"plates": [PLATE | {"holes": 5000}]}}, r"plates\[1\].holes .* do not fit the pipe"),
        ({"downstream": {"plates": [PLATE | {"holes": 10}]}}, "leaves the valve no drop"),
        ({"downstream": {"plates": [PLATE | {"pitch": 1.1}]}}, "makes the holes meet"),
        ({"downstream": {"plates": [PLATE | {"pipe_diameter": "150 mm"}]}}, "may only widen"),
        ({"downstream": {"plates": [{"holes": 300}]}}, "thickness  is missing"),
        ({"downstream": {"plates": "auto"}}, "leaves the plates to `size`"),
        ({"downstream": {"distance": "30 m"}}, "downstream.vent  must be true"),
        ({"pipe": PIPE | {"insulation": {"125 Hz": 1, "250 Hz": 2, "1 kHz": 9}}}, "no value for 500 Hz, 2 kHz"),
        ({"downstream": {"silencer": [1, 2, 3]}}, "seven octaves"),
    ],
)
def test_refusals(sections, message):
    with pytest.raises(trimsizer.CaseError, match=message):
        heard(**sections)


def test_plates_that_a_narrow_pipe_has_no_room_for_are_refused():
    with pytest.raises(trimsizer.CaseError, match="do not fit the pipe"):
        sized(AIR | {"pipe": {"inner_diameter": "60 mm"}, "downstream": {"plates": 1}})


def test_the_quiet_let_down_needs_under_half_the_holes_of_a_trim_alone():
    design = example("quiet_letdown")
    assert design.passed
    assert design.plates
    assert design.trim.total_holes + sum(plate.holes for plate in design.plates) < 104_580 / 2
    assert design.trim.outer_diameter_m < 0.8
    noise = design.points[0].noise
    assert noise.total_dba == pytest.approx(max(length.total_dba for length in noise.run.lengths))
    assert noise.total_dba == pytest.approx(level_sum(source.level_dba for source in noise.run.sources))


def test_the_steam_vent_is_compact_and_is_heard_at_its_distance():
    design = example("steam_vent")
    assert design.passed
    assert design.trim.outer_diameter_m < 0.3
    assert [plate.diameter_m for plate in design.plates] == sorted(plate.diameter_m for plate in design.plates)
    assert " dBA ±5 dB at 30 m from the vent" in dict(summary_rows(design))["Noise"]


@pytest.mark.parametrize("name", ["quiet_letdown", "steam_vent"])
def test_a_shop_can_make_the_plates_and_they_rate_as_they_were_sized(name, tmp_path):
    design = example(name)
    trimsizer.write_run(design, tmp_path, formats="html" if name == "quiet_letdown" else "dxf,html")
    for number, plate in enumerate(design.plates, 1):
        assert plate.thickness_m <= 8 * plate.hole_diameter_m
        assert 0.309 * plate.pressure_drop_pa * (plate.diameter_m / plate.thickness_m) ** 2 <= (
            plate.ligament_efficiency * plate.allowable_stress_pa
        )
        if name == "steam_vent":
            holes = ezdxf.readfile(tmp_path / f"plate_{number}.dxf").modelspace().query("CIRCLE[layer=='HOLES']")
            assert len(holes) == plate.holes
            assert max(hole.dxf.center.magnitude + hole.dxf.radius for hole in holes) < 500 * plate.diameter_m
    rating = rerated(trimsizer.load_result(tmp_path))
    assert not failed(rating)
    assert rating.points[0].noise.total_dba == pytest.approx(design.points[0].noise.total_dba)
    assert rating.points[0].mass_flow_kg_s == pytest.approx(design.points[0].mass_flow_kg_s)


def test_each_way_that_is_offered_meets_the_limit_when_it_is_typed():
    import ruamel.yaml

    tree = AIR | {"trim": {"last_bore": "6 mm"}, "limits": {"noise": "62 dBA", "max_stages": 3}}
    tree |= {"pipe": {"inner_diameter": "154 mm", "wall": "5 mm"}}
    design = sized(tree)
    assert not design.passed
    assert "insulation" in " ".join(way.title for way in design.ways)
    for way in design.ways:
        changed = {section: dict(keys) for section, keys in tree.items()}
        for key, value in way.keys.items():
            section, name = key.split(".")
            changed.setdefault(section, {})[name] = ruamel.yaml.YAML(typ="safe").load(value)
        assert sized(changed).passed


def test_cfd_confirms_a_plate_as_a_planar_cell(openfoam, tmp_path):
    """Within the 1-D model's own accuracy against CFD."""
    design = rated(GIVEN | {"downstream": {"plates": [PLATE | {"holes": 200}]}})
    study = trimsizer.verify(design, "openfoam", plates=True, cache=tmp_path).verification.plates
    assert study.plates[0].flow_ratio == pytest.approx(1, abs=design.calibration.flow_error)
    assert study.valve_outlet_pressure_pa == pytest.approx(design.points[0].valve_outlet_pressure_pa, rel=0.03)
    assert {"plate_mach", "plate_choking", "mach"} <= {check.name for check in study.checks}
