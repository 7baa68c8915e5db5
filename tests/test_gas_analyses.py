"""Laboratory analyses, and the states at which CoolProp alone gives no answer or a wrong one."""

import re

import pytest
from CoolProp.CoolProp import PropsSI

import gas_analyses
from trimsizer import CaseError, load_case
from trimsizer.catalogue import valve_cv
from trimsizer_solvers.gas.mixture import Mixture


def analysis(shares, p1="20 barg", t1="50 degC", p2="10 barg"):
    service = {"P1": p1, "T1": t1, "P2": p2, "flow": "10000 Nm3/h"}
    return load_case({"gas": {"composition": shares}, "service": service, "valve": {"xt": 0.7}})


def test_a_laboratorys_names():
    case = analysis({"methane": 99.7, "normal butane": 0.1, "hexanes plus": 0.1, "C7": 0.1})
    assert case.points[0].gas.names == ["Methane", "n-Butane", "n-Hexane", "n-Heptane"]
    assert case.warnings[0].startswith("Hexanes plus is taken as n-Hexane")


def test_a_printed_analysis_with_traces_and_a_total():
    shares = {"Methane (C1)": "99.6 mol %", "i-C4": 0.1, "nC6": 0.1, "C6+": 0.2, "C10": "<0.01", "H2S": "50 ppm"}
    fractions = dict(analysis(shares | {"Total": 100}).points[0].gas.mole_fractions)
    expected = {"Methane": 0.996, "IsoButane": 0.001, "n-Hexane": 0.003, "HydrogenSulfide": 5e-5}
    assert fractions == pytest.approx(expected, rel=1e-4)


def test_a_trace_of_pentane_has_an_estimated_viscosity():
    """`fluids` gives Cv 10.9. The gas is all but pure methane, whose viscosity CoolProp has."""
    case = analysis({"methane": 99.99, "n-pentane": 0.01}, "50 barg", "15 degC", "19 barg")
    design, state = valve_cv(case), case.points[0].stream.at(40e5)
    assert design.points[0].cv == pytest.approx(10.9, rel=0.005)
    assert design.points[0].outlet_temperature_k == pytest.approx(273.55, abs=0.1)
    assert state.viscosity == pytest.approx(PropsSI("V", "P", 40e5, "T", state.temperature, "Methane"), rel=0.06)
    assert "Lohrenz" in design.warnings[0]


@pytest.mark.parametrize(("water", "is_dry"), [(1, True), (1.5, True), (1.8, False)])
def test_water_and_heptane_condense_each_at_its_own_vapour_pressure(water, is_dry):
    """At 23.1 °C those are 2.83 and 5.5 kPa, so the gas holds up to 1.57 % of water at 1.8 bar."""
    shares = {"methane": 99 - water, "n-heptane": 1, "water": water}
    if is_dry:
        (warning,) = analysis(shares, "1.8 bara", "23.1 degC", "1.5 bara").points[0].gas_warnings
        assert "free-water model" in warning
    else:
        with pytest.raises(CaseError, match=r"liquid at the inlet.*above 25\.[234] °C"):  # steam tables: 3.24 kPa
            analysis(shares, "1.8 bara", "23.1 degC", "1.5 bara")


def test_a_missing_mixing_rule_is_estimated_and_named_each_time():
    for pressure in ("35 bara", "36 bara"):
        with_trace, without = (
            analysis({"CO2": 94.84, "N2": 2, "O2": 3, "H2O": 0.15, "SO2": so2}, pressure, "60 degC", "20 bara").points[
                0
            ]
            for so2 in (0.01, 0)
        )
        assert re.search(r"no mixing rule for .*SO2.*Lorentz", " ".join(with_trace.gas_warnings))
        assert with_trace.density(30e5) == pytest.approx(without.density(30e5), rel=3e-4)


@pytest.mark.parametrize(("pressure", "temperature"), [(50e5, 270), (20e5, 240), (80e5, 290)])
def test_the_liquid_fraction_against_coolprops_flash_where_that_is_sound(pressure, temperature):
    quality = PropsSI("Q", "P", pressure, "T", temperature, "Methane[0.7]&Propane[0.3]")
    found = Mixture([("Methane", 0.7), ("n-Propane", 0.3)]).liquid_fraction(pressure, temperature)
    assert found == pytest.approx(1 - quality, abs=1e-4)


def test_the_advised_inlet_temperature_is_the_least_that_stays_dry():
    def warnings(fahrenheit):
        point = analysis({"C1": 85, "C3": 15}, "850 psig", f"{fahrenheit} degF", "275 psig").points[0]
        return " ".join(point.gas_warnings)

    advised = float(re.search(r"inlet temperature of (\S+) °F", warnings(44))[1])
    assert ("condenses" in warnings(advised), "condenses" in warnings(advised - 0.6)) == (False, True)


@pytest.mark.parametrize("duty", list(gas_analyses.duties(10, seed=2)), ids=lambda duty: duty.family)
def test_seeded_analyses_against_peng_robinson(duty):
    assert gas_analyses.outcome(duty)[1] is None
