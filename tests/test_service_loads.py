"""A valve must survive what it really meets: shut-off against a vented outlet, its own duty, and a low flow."""

from math import log10

import pytest
from pypdf import PdfReader

import trimsizer
from support import CASES, failed, saved
from trimsizer.catalogue import valve_noise
from trimsizer.results.as_built import as_built

SMALL_DROP = {
    "gas": {"name": "methane"},
    "service": {"P1": "90 barg", "T1": "40 degC", "P2": "80 barg", "flow": "200 t/h"},
}
THIN_TRIM = {
    "gas": {"name": "methane"},
    "service": {"P1": "200 barg", "T1": "40 degC", "P2": "35 barg", "flow": "200000 Nm3/h"},
    "trim": {
        "bores": ["3 mm", "2.7 mm", "2.4 mm", "3 mm"],
        "holes_per_row": [15, 30, 60, 60],
        "rows": 18,
        "wall": ["2.5 mm", "2 mm", "2 mm", "4 mm"],
        "gap": ["2.5 mm", "2 mm", "2 mm"],
        "pitch": 2.39,
        "row_pitch": "4.7 mm",
    },
    "pipe": {"size": "NPS 8", "schedule": 60},
}
TO_ATMOSPHERE = {
    "gas": {"name": "air"},
    "service": {"P1": "5 barg", "T1": "20 degC", "P2": "atmospheric", "flow": "10000 kg/h"},
    "limits": {"noise": "85 dBA"},
}
WITH_PLATES = {
    "gas": {"name": "ethylene"},
    "service": {"P1": "54.8 bara", "T1": "66 degC", "P2": "4.553 bara", "flow": "11700 kg/h"},
    "trim": {"direction": "inward", "last_bore": "3 mm"},
    "downstream": {"plates": 2},
    "limits": {"noise": "81 dBA"},
}


def sized(tree):
    return trimsizer.size(trimsizer.load_case(tree), "orifice")


def rated(tree):
    return trimsizer.rate(trimsizer.load_case(tree), "orifice")


@pytest.mark.parametrize(
    ("sections", "bar"),
    [
        ({}, 90),
        ({"trim": {"direction": "outward"}}, 90),
        ({"valve": {"design_pressure": "100 barg"}}, 100),
        ({"valve": {"design_pressure": "100 barg"}, "site": {"altitude": "2000 m"}}, 100),
        ({"valve": {"design_pressure": "100 barg"}, "limits": {"shutoff_drop": "25 bar"}}, 25),
    ],
)
def test_the_cage_and_the_actuator_are_for_the_shut_off_drop(sections, bar):
    design = sized(SMALL_DROP | {"trim": {"direction": "inward"}} | sections)
    at_plug = min(design.sleeves, key=lambda sleeve: sleeve.inner_diameter_m)
    wall = (at_plug.outer_diameter_m - at_plug.inner_diameter_m) / 2
    hoop_stress = 1e5 * bar * at_plug.outer_diameter_m / (2 * wall * at_plug.ligament_efficiency)
    assert design.passed
    assert design.material.shutoff_drop_pa == pytest.approx(1e5 * bar)
    assert hoop_stress <= at_plug.allowable_stress_pa
    # The drop lifts a balanced plug with flow to close, and holds it on its seat with flow to open.
    opposed = design.actuator.closing if design.trim.direction == "inward" else design.actuator.opening
    assert opposed.inlet_gauge_pa - opposed.outlet_gauge_pa == pytest.approx(1e5 * bar)


def test_the_outer_sleeve_holds_when_the_outlet_is_really_vented():
    """Its part of the drop is then far more than at the duty, which the whole 1-D model shows."""
    design = sized(SMALL_DROP | {"trim": {"direction": "outward", "stages": 2}})
    service = {"P1": "90 barg", "T1": "40 degC", "P2": "0 barg"}
    wide = {"inner_diameter": "2 m", "wall": "20 mm"}
    vented = as_built(design) | {"service": service, "valve": {"outlet_diameter": "2 m"}, "pipe": wide}
    vented["valve"]["plug_diameter"] = f"{design.trim.inner_diameter_m} m"
    outer = rated(vented).sleeves[-1]
    assert outer.pressure_drop_pa > 45e5
    assert outer.stress_pa <= outer.allowable_stress_pa


def test_rate_fails_a_trim_that_yields_at_its_duty(cli):
    result = cli("rate", saved(THIN_TRIM), "--formats", "json")
    assert result.exit_code == 1
    assert "Limits not met: sleeve yield" in result.stdout
    assert "Sleeve 4 carries 607 MPa" in result.stdout  # Barlow's formula, for the 165 bar on its covered rows


def test_a_thin_sleeve_at_the_plug_fails_only_where_the_plug_covers_rows():
    published = trimsizer.load_case(CASES / "published_trim.yaml").given.model_dump(mode="json", exclude_none=True)
    assert not {"yield_stress", "buckling"} & set(failed(rated(published)))
    published["service"][0]["flow"] = "50 kg/s"
    assert {"yield_stress", "buckling"} <= set(failed(rated(published)))


@pytest.mark.parametrize("outlet", ["atmospheric", "0 barg", "1 bara", "0.1 barg", "12.1 psia"])
def test_a_noise_limit_at_atmospheric_pressure_needs_to_know_whether_the_gas_vents(cli, outlet):
    tree = TO_ATMOSPHERE | {"service": TO_ATMOSPHERE["service"] | {"P2": outlet}}
    result = cli("size", saved(tree))
    assert result.exit_code == 2
    assert "downstream.vent" in result.stderr
    for vent in (True, False):
        assert trimsizer.load_case(tree | {"downstream": {"vent": vent}}, command="size").given.downstream.vent is vent


@pytest.fixture(scope="module")
def with_plates():
    return sized(WITH_PLATES)


@pytest.mark.parametrize("fraction", [0.5, 0.58, 0.8])
def test_a_valve_with_plates_meets_its_limits_at_part_load(with_plates, fraction):
    tree = as_built(with_plates)
    tree["service"] = [tree["service"][0] | {"flow": f"{fraction * 11700} kg/h"}]
    tree["downstream"] = tree["downstream"] | {"min_flow": "100 %"}
    design = rated(tree)
    assert with_plates.passed
    assert design.passed
    assert not any(stage.choked for stage in design.points[0].stages)
    assert design.points[0].noise.total_dba <= 81


def test_rate_checks_the_range_too(with_plates):
    tree = as_built(with_plates)
    tree["downstream"] = tree["downstream"] | {"min_flow": "15 %"}
    machs = {check.point: check.value for check in rated(tree).checks if check.name == "mach"}
    between = (machs["duty"] + machs["15 % of duty"]) / 2
    design = rated(tree | {"limits": tree["limits"] | {"mach": between}})
    assert not design.passed
    assert "15 % of duty" in {check.point for check in design.checks if not check.passed}


def test_each_duty_has_its_part_loads(with_plates):
    """Half of the larger duty is above the least one, but is at a higher pressure."""
    tree = as_built(with_plates)
    point = tree["service"][0]
    low = point | {"name": "low", "inlet_pressure": "20 bara", "flow": "4000 kg/h"}
    design = rated(tree | {"service": [low, point | {"name": "high", "inlet_pressure": "90 bara"}]})
    assert "50 % of high" in {check.point for check in design.checks if check.name == "mach" and not check.passed}


def test_the_summary_and_the_data_sheet_give_the_range(with_plates, cli):
    trimsizer.write_run(with_plates, "run", formats="json")
    sentence = "from 1.625 kg/s, which is 50 % of the duty, to 3.25 kg/s"
    assert sentence in cli("report", "run", "--formats", "pdf").stdout
    assert sentence in " ".join(PdfReader("run/report.pdf").pages[0].extract_text().split())


def test_the_pipe_ahead_of_a_plate_must_hold_the_open_valves_back_pressure():
    """At its duty the valve is half open, and the plate holds back far less than it then would."""
    plate = {"holes": 150, "hole_diameter": "4 mm", "thickness": "60 mm"}
    service = {"P1": "200 barg", "T1": "60 degC", "P2": "10 barg", "flow": "10 kg/s"}
    tree = THIN_TRIM | {"service": service, "downstream": {"plates": [plate]}}
    light = rated(tree | {"pipe": {"size": "NPS 8", "schedule": 20}})
    assert light.points[0].valve_outlet_pressure_pa < 55e5 < 100e5 < light.pipe.gauge_pressure_pa
    assert "pipe_wall" in failed(light)
    assert "pipe_wall" not in failed(rated(tree | {"pipe": {}}))


@pytest.mark.parametrize(("outlet", "added"), [("8 bara", 0.0), ("2 bara", 6.0)])
def test_sonic_flow_adds_6_db_to_the_sound_power(outlet, added):
    """The Energy Institute's SFF, on top of Carucci and Mueller's level."""
    service = {"P1": "10 bara", "T1": "300 K", "P2": outlet, "flow": "1 kg/s"}
    valve = {"cv": 35, "fl": 0.9, "fd": 0.3, "outlet_diameter": "150 mm"}
    tree = {"gas": {"MW": 29, "k": 1.4}, "service": service, "valve": valve, "noise": {"a_eta": -3.8}}
    fatigue = valve_noise(trimsizer.load_case(tree | {"pipe": {"size": 6, "sch": 40}})).points[0].fatigue
    level = 10 * log10((1 - float(outlet.split()[0]) / 10) ** 3.6 * (300 / 29) ** 1.2) + 126.1
    assert fatigue.sound_power_db == pytest.approx(level + added)


def test_a_choked_drilled_trim_is_sonic_too():
    tree = THIN_TRIM | {"trim": {"bores": ["3 mm"], "holes_per_row": 12, "rows": 4, "wall": "9 mm", "pitch": 6}}
    point = rated(tree | {"service": {"P1": "20 barg", "T1": "40 degC", "P2": "2 barg"}}).points[0]
    assert point.stages[0].choked
    assert point.fatigue.sonic_db == 6
