import json

import pytest
from CoolProp.CoolProp import PropsSI

import trimsizer
from evidence.studies import tree
from support import TWO_STAGES, case, program, saved
from trimsizer.catalogue import valve_cv
from trimsizer_solvers.gas.real import RealGas


def named(gas, inlet="50 bar", temperature="300 K", outlet="30 bar"):
    service = {"inlet_pressure": inlet, "inlet_temperature": temperature, "outlet_pressure": outlet, "flow": "5 kg/s"}
    return {"gas": gas, "service": service}


@pytest.mark.parametrize(
    ("name", "p1", "t1", "p2", "t2"), [("Methane", 50e5, 300, 30e5, 291.7), ("Hydrogen", 1000e5, 283.15, 1e5, 329.8)]
)
def test_throttling_against_direct_flashes(name, p1, t1, p2, t2):
    stream = RealGas(((name, 1.0),)).throttle(p1, t1, p2)
    assert stream.at(p2).temperature == pytest.approx(t2, abs=0.06)
    between, enthalpy = 0.737 * p1, PropsSI("H", "P", p1, "T", t1, name)
    state = stream.at(between)
    assert between / state.p_over_rho == pytest.approx(PropsSI("D", "P", between, "H", enthalpy, name), rel=2e-4)
    assert state.sound_speed == pytest.approx(PropsSI("A", "P", between, "H", enthalpy, name), rel=2e-4)


def test_a_nearly_ideal_gas_rates_as_the_ideal_one():
    service = {"inlet_pressure": "5 bar", "outlet_pressure": "1 bar"}
    ideal = case("published_trim", gas={"molar_mass": "28.013 g/mol", "cp": "1041 J/kg/K"}, service=service)
    real = trimsizer.load_case(tree("published_trim", service=service) | {"gas": {"name": "N2"}})
    flows = [trimsizer.rate(each).points[0].mass_flow_kg_s for each in (ideal, real)]
    assert flows[1] == pytest.approx(flows[0], rel=0.003)


def test_fractions_and_per_cent_are_one_mixture():
    shares = [{"methane": 0.9, "ethane": 0.1}, {"CH4": "90 %", "C2": 10}]
    first, second = (trimsizer.load_case(named({"composition": each})).points[0] for each in shares)
    assert first.gas == second.gas
    assert first.gas.molar_mass == pytest.approx(0.9 * 0.016043 + 0.1 * 0.03007, rel=1e-4)


@pytest.mark.parametrize(
    ("document", "words"),
    [
        # Steam tables: water boils at 453.0 K at 10 bar.
        (named({"name": "steam"}, "10 bar", "150 C", "5 bar"), "liquid at the inlet.*453.0 K"),
        (named({"name": "propane"}), "liquid at the inlet"),
        (named({"composition": {"methane": 0.5, "propane": 0.5}}, temperature="270 K"), "liquid at the inlet"),
        (named({"name": "CO2"}, "90 bar", "310 K", "20 bar"), "condenses"),
        (named({"name": "CO2"}, "40 bar", "280 K", "1 bar"), "freezing"),
        (named({"composition": {"CO2": 90, "N2": 10}}, "60 bar", "288 K", "1 bar"), "dry ice"),
        (named({"name": "methan"}), "Did you mean Methane"),
        (named({"name": "C7H9"}), "knows. Give a composition"),
        (named({"name": "natural gas"}), "Give its analysis.*specific_gravity"),
        (named({"composition": {"R410A": 50, "N2": 50}}), "R410A is itself a blend"),
        (named({"composition": {"methane": 0.8, "ethane": 0.1}}), "adds up to 0.9"),
        (named({"composition": {"methane": 0.5, "CH4": 0.5}}), "is Methane, which is already listed"),
        (named({"composition": {"methane": 1, "ethane": None}}), "no value"),
    ],
)
def test_refusals(document, words):
    with pytest.raises(trimsizer.CaseError, match=words):
        trimsizer.load_case(document)


def test_a_cold_outlet_and_a_little_condensation_are_warned_of():
    document = named({"name": "CO2"}, "50 bar", "289 K", "20 bar") | {"trim": TWO_STAGES["trim"]}
    design = trimsizer.rate(trimsizer.load_case(document))
    assert any("condenses" in warning for warning in design.warnings)
    assert any("ice" in warning for warning in design.warnings)


def test_a_dense_gas_is_warned_of_and_still_chokes_a_valve():
    design = valve_cv(
        trimsizer.load_case(named({"name": "methane"}, "200 bar", outlet="20 bar") | {"valve": {"xt": 0.7}})
    )
    assert design.points[0].capacity.choked
    assert any("dense" in warning for warning in design.warnings)


@pytest.mark.parametrize(
    ("name", "inlet", "temperature", "outlet"),
    [
        ("H2", 700e5, 300, 30e5),
        ("steam", 100e5, 780, 5e5),
        ("steam", 10e5, 453.1, 3e5),
        ("air", 8e5, 300, 1.1e5),
        ("CO2", 20e5, 256, 8e5),
    ],
)
def test_other_gases_get_a_design_with_coolprops_outlet_temperature(name, inlet, temperature, outlet):
    document = named({"name": name}, f"{inlet} Pa", f"{temperature} K", f"{outlet} Pa")
    design = trimsizer.size(trimsizer.load_case(document | {"limits": {"stress": "230 MPa"}}))
    fluid = name.replace("steam", "water")
    expected = PropsSI("T", "P", outlet, "H", PropsSI("H", "P", inlet, "T", temperature, fluid), fluid)
    assert design.passed
    assert design.points[0].outlet_temperature_k == pytest.approx(expected, abs=0.01)


def test_the_commands_quick_start_prints_only_the_result_and_the_same_gas(tmp_path):
    document = named({"name": "CO2"}, "50 bar", "289 K", "20 bar") | {"trim": TWO_STAGES["trim"]}
    ended = program("rate", saved(document, tmp_path / "case.yaml"), "--json", "--formats", "json", "--out", tmp_path)
    expected = trimsizer.rate(trimsizer.load_case(document))
    assert ended.returncode == (0 if expected.passed else 1)
    flow = json.loads(ended.stdout)["points"][0]["mass_flow_kg_s"]
    assert flow == pytest.approx(expected.points[0].mass_flow_kg_s, rel=1e-6)


@pytest.mark.parametrize(("temperature", "exit_code"), [("44 degF", 0), ("10 degF", 2)], ids=["wet", "refused"])
def test_a_condensing_mixture_leaves_no_coolprop_state_to_be_reported_at_exit(tmp_path, temperature, exit_code):
    document = named({"composition": {"C1": 85, "C3": 15}}, "850 psig", temperature, "275 psig")
    path = saved(document | {"valve": {"xt": 0.7}}, tmp_path / "case.yaml")
    ended = program("cv", path, "--formats", "json", "--out", tmp_path / "run")
    assert ended.returncode == exit_code
    assert "keeps it dry" in " ".join((ended.stdout + ended.stderr).split())
    assert "nanobind" not in ended.stderr


@pytest.mark.parametrize(
    ("inlet", "temperature", "words"),
    [
        # Steam tables: water boils at 179.9 °C at 10 bar, and at 327.8 °F at 100 psia.
        ("10 bar", "150 degC", r"at 10 bar and 150\.0 °C there is liquid.*above 179\.9 °C \(453\.0 K\)\. An"),
        ("100 psia", "300 degF", r"at 100 psia and 300\.0 °F there is liquid.*above 327\.8 °F\. An .* °F or more"),
    ],
)
def test_a_refusal_of_the_gas_is_in_the_users_units(inlet, temperature, words):
    with pytest.raises(trimsizer.CaseError, match=words):
        trimsizer.load_case(named({"name": "steam"}, inlet, temperature, "2 bara"))
