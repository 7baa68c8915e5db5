"""A fluid that is not the gas that it is taken for: by its name, its phase, its analysis or its temperature."""

import pytest
from CoolProp.CoolProp import PropsSI

from support import ROOT
from table_support import cases
from trimsizer import CaseError, load_case, write_run
from trimsizer.case.volatility import CARBON_DIOXIDE, NORMAL_ALKANES, vapour_pressure
from trimsizer.catalogue import valve_cv
from trimsizer.web.runs import RunsFolder
from trimsizer.web.tasks.cases import check, checked_case
from trimsizer_solvers.gas import IdealGas
from web_support import NITROGEN

# Ten per cent of hydrogen by mass in nitrogen, by the atomic weights: 1/M = Σ wi/Mi.
BY_MASS = 1e-3 / (0.1 / 2.01588 + 0.9 / 28.0134)
FORM = {key: text for key, text in NITROGEN.items() if not key.startswith("gas.")}


def loaded(gas, p1="21 bara", t1="20 degC", p2="2 bara", **service):
    duty = {"P1": p1, "T1": t1, "P2": p2, "flow": "2000 kg/h", **service}
    return load_case({"gas": gas, "service": duty, "valve": {"xt": 0.7}}, command="cv")


@pytest.mark.parametrize(
    ("name", "words"),
    [("misspelt_gas", "Did you mean Hydrogen"), ("liquid_as_gas", "is a liquid"), ("lpg_as_gas", "likely a liquid")],
)
def test_the_command_and_the_function_refuse_it(cli, name, words):
    path = ROOT / "tests" / "data" / "typed" / f"{name}.yaml"
    result = cli("cv", path)
    assert (result.exit_code, words in " ".join(result.output.split())) == (2, True)
    with pytest.raises(CaseError, match=words):
        valve_cv(load_case(path))


@pytest.mark.parametrize(
    "name",
    [
        *("hydrogn", "Hydrogen gas", "H2 gas", "H₂ (g)", "gaseous hydrogen", "HP hydrogen", "Wasserstoff", "hydrogène"),
        *(
            "nitorgen",
            "Nitrogen purge",
            "oxygn gas",
            "GOX",
            "C02",
            "CO2 vapour",
            "process air",
            "heluim",
            "staem",
            "LPG",
        ),
        *("ammonia water", "boiler feed water", "cooling water return", "gas oil", "steam condensate", "lean amine"),
        *("liquid nitrogen", "NH3 (liq)", "urea solution 32 %", "liquefied natural gas", "diesel fuel", "seawater"),
        *("crude", "sulphuric acid", "water from gas cooler", "natural gas liquids"),
    ],
)
def test_a_name_that_contradicts_the_molar_mass_is_refused(name):
    with pytest.raises(CaseError, match=r"gas\.name"):
        loaded({"name": name, "MW": 17.4, "k": 1.3})


@pytest.mark.parametrize(
    ("name", "molar_mass"),
    [
        *((name, 17.4) for name in ("fuel gas", "process vapour", "vent gas", "natural gas", "sales gas", "stream 12")),
        *((name, 17.4) for name in ("biomethane", "methane gas", "steam reformer feed", "CO2 absorber overhead")),
        *((name, 21) for name in ("water saturated gas", "gas with condensate", "gas from crude unit", "water gas")),
        *(("acid gas", 38), ("oil-free air", 29), ("ammonia water vapour", 17.5), ("LNG boil-off", 17), ("stream", 25)),
        *(("H2-rich gas", 9), ("recycle hydrogen", 7), ("make-up hydrogen", 3), ("ammonia purge gas", 11)),
        *(("acetylene", 26), ("butadiene", 54.1), ("pentene", 70.1), ("nitric oxide", 30), ("crude argon", 39.5)),
        *(("N2/H2", 8.5), ("LPG", 50), ("Erdgas", 18), ("天然气", 18), ("20-PV-101", 18)),
    ],
)
def test_an_honest_label_is_kept(name, molar_mass):
    gas = loaded({"name": name, "MW": molar_mass, "k": 1.2}, "2.5 bara", "90 degC").points[0].gas
    assert (type(gas), gas.molar_mass) == (IdealGas, pytest.approx(molar_mass / 1e3))


@pytest.mark.parametrize(
    ("gas", "fluid"),
    [
        ({"name": "H2 gas"}, "Hydrogen"),
        ({"name": "oxygen gas", "MW": 32, "k": 1.4}, "Oxygen"),
        ({"name": "GAN"}, "Nitrogen"),
    ],
)
def test_a_label_that_agrees_is_the_real_gas(gas, fluid):
    assert loaded(gas).points[0].gas.names == [fluid]


def test_a_name_is_checked_against_an_analysis_too():
    with pytest.raises(CaseError, match=r"'H2 gas' has about 2\.02"):
        loaded({"name": "H2 gas", "composition": {"C1": 94, "C2": 6}})


@pytest.mark.parametrize(
    ("gas", "p1", "t1", "is_liquid"),
    [
        ({"MW": 44.1, "k": 1.13}, "12 bar", "20 degC", True),  # propane boils at 8.4 bar
        ({"MW": 44.1, "k": 1.13}, "7 bar", "20 degC", False),
        ({"MW": 44.0, "k": 1.29}, "45 bar", "20 degC", False),  # carbon dioxide at 57 bar
        ({"MW": 44.0, "k": 1.29}, "70 bar", "20 degC", True),
        ({"name": "LPG", "MW": 45, "k": 1.3}, "20 bar", "20 degC", True),
        ({"MW": 16.5, "k": 1.3}, "8 bar", "-160 degC", True),  # methane at 1.1 bar
        ({"MW": 29, "k": 1.4}, "200 bar", "-40 degC", False),
        ({"MW": 83.8, "k": 1.67}, "100 bar", "20 degC", False),  # krypton is above its critical temperature
        ({"MW": 146, "k": 1.1, "Z": 0.88}, "10 bar", "20 degC", False),  # SF6 at 21 bar
    ],
)
def test_a_fluid_given_by_molar_mass_must_be_a_gas(gas, p1, t1, is_liquid):
    if is_liquid:
        with pytest.raises(CaseError, match="likely a liquid"):
            loaded(gas, p1, t1)
    else:
        assert loaded(gas, p1, t1).points[0].gas.molar_mass == pytest.approx(gas["MW"] / 1e3)


@pytest.mark.parametrize(
    ("substance", "name"),
    [
        *zip(NORMAL_ALKANES, ("Methane", "Ethane", "Propane", "Butane", "Pentane", "Hexane", "Octane"), strict=False),
        (NORMAL_ALKANES[-1], "Dodecane"),
        (CARBON_DIOXIDE, "CO2"),
    ],
)
def test_vapour_pressures_against_coolprop(substance, name):
    temperature = 0.8 * substance.critical_temperature
    assert substance.molar_mass == pytest.approx(PropsSI("M", name), rel=1e-3)
    assert vapour_pressure(substance, temperature) == pytest.approx(
        PropsSI("P", "T", temperature, "Q", 1, name), rel=0.05
    )


@pytest.mark.parametrize("mark", ["wt%", "% m/m", "Gew.-%", "% (w/w)", "mass %", "% by weight"])
def test_an_analysis_by_mass_in_a_case_its_data_sheet_and_its_result(mark, tmp_path):
    design = valve_cv(loaded({"composition": {"H2": f"10 {mark}", "N2": f"90 {mark}", "CO": "nil"}}))
    write_run(design, tmp_path, formats="xlsx")
    for source in (design.case, tmp_path / "datasheet.xlsx"):
        assert load_case(source).points[0].gas.molar_mass == pytest.approx(BY_MASS, rel=1e-4)
    assert design.gas.molar_mass_kg_mol == pytest.approx(BY_MASS, rel=1e-4)


def test_parts_per_million_follow_an_analysis_by_mass():
    gas = loaded({"composition": {"H2": "100 wt%", "N2": "280 ppm", "Total": "100 wt%"}}).points[0].gas
    assert dict(gas.mole_fractions)["Nitrogen"] == pytest.approx(280e-6 * 2.01588 / 28.0134, rel=1e-3)


@pytest.mark.parametrize(
    "amounts", [{"H2": "10 wt%", "N2": 90}, {"H2": "10 wt%", "N2": "90 mol%"}, {"H2": 100, "N2": "5 ppmw"}]
)
def test_an_analysis_on_two_bases_is_refused(amounts):
    with pytest.raises(CaseError, match="by mass, but not"):
        loaded({"composition": amounts})


@pytest.mark.parametrize(
    "table",
    [
        "Tag,gas.composition.H2 [wt%],gas.composition.N2 [wt%]\nV,10,90\n",
        "Tag,gas.composition.H2 (% m/m),gas.composition.N2 (% m/m)\nV,10 %,90 %\n",
        'Tag,Composition [wt%]\nV,"H2: 10, N2: 90"\n',
    ],
)
def test_an_analysis_by_mass_in_a_list(table, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cases(table)[0].points[0].gas.molar_mass == pytest.approx(BY_MASS, rel=1e-4)


@pytest.mark.parametrize(
    "pasted",
    [
        *(f"{heading}\nH2\t10\nN2\t90\nTotal\t100" for heading in ("% m/m", "Komponente\tGew.-%", "Component wt %")),
        "component,wt_frac\nH2,0.1\nN2,0.9",
        "Mass fraction\nH2\tN2\n0.1\t0.9",
        "H2 10 % m/m\nN2 90 % m/m",
    ],
)
def test_a_pasted_analysis_by_mass(pasted, tmp_path):
    gas = checked_case(RunsFolder(tmp_path), FORM | {"gas.composition": pasted}).points[0].gas
    assert gas.molar_mass == pytest.approx(BY_MASS, rel=1e-4)


@pytest.mark.parametrize(
    "heading", ["Component\tLiq vol %", "% peso", "Gas\tmol %\twt %", "Gas g/Nm³", "area %", "质量 %"]
)
def test_a_pasted_heading_that_is_not_understood_is_refused(heading, tmp_path):
    (fault,) = check(RunsFolder(tmp_path), FORM | {"gas.composition": f"{heading}\nH2 10\nN2 90"})["faults"]
    assert (fault["field"], "mol % or with wt %" in fault["message"]) == ("gas.composition", True)


@pytest.mark.parametrize(
    ("gas", "kelvins", "p1"),
    [
        ({"name": "methane"}, PropsSI("Tmax", "Methane") + 1, "20 bar"),
        ({"name": "ethylene"}, 2 * PropsSI("Tmax", "Ethylene"), "20 bar"),
        ({"name": "hydrogen"}, PropsSI("Tmax", "Hydrogen") - 5, "400 bar"),  # it warms past the limit in the valve
        ({"composition": {"N2": 50, "ethylene": 50}}, 800, "20 bar"),  # the mean of their limits is 1225 K
    ],
)
def test_a_gas_hotter_than_its_equation_of_state_is_refused(gas, kelvins, p1):
    with pytest.raises(CaseError, match=r"inlet_temperature .*equation of state.*molar_mass"):
        loaded(gas, p1, f"{kelvins} K")


def test_a_trace_beyond_its_range_is_named_and_a_gas_within_it_is_not():
    hot = loaded({"composition": {"N2": 99, "CO": 1}}, t1="800 K").points[0]
    assert "extrapolated for CarbonMonoxide above 500.0 K" in " ".join(hot.gas_warnings)
    assert loaded({"name": "methane"}, t1=f"{PropsSI('Tmax', 'Methane') - 1} K").points[0].gas_warnings == []
