"""Duties in a data sheet's words. Expected values come from `fluids`, steam tables and the units' definitions."""

import pytest
from CoolProp.CoolProp import PropsSI
from fluids.control_valve import size_control_valve_g

import trimsizer
from support import AIR, saved
from trimsizer import CaseError, load_case
from trimsizer.case.units import parse_flow, parse_pressure
from trimsizer.catalogue import valve_cv
from trimsizer.report.design.summary import summary_rows

ATM, PSI, MM_WATER, MM_MERCURY = 101325, 6894.757293, 9.80665, 133.322387
IDEAL = AIR["gas"]


def duty(gas, p1, t1, p2, flow, **sections):
    service = {"inlet_pressure": p1, "inlet_temperature": t1, "outlet_pressure": p2, "flow": flow}
    return {"gas": gas, "service": service | sections.pop("service", {}), "valve": {"xt": 0.7}} | sections


def air(service=(), **sections):
    return AIR | {"service": AIR["service"] | dict(service), "valve": {"xt": 0.7}} | sections


def steam(p1, t1, p2="50 psig", **service):
    return duty({"name": "steam"}, p1, t1, p2, "10000 lb/h", service=service)


def cv(document):
    return valve_cv(load_case(document, command="cv"))


@pytest.mark.parametrize(
    ("pascals", "texts"),
    [
        (ATM + 7 * 25.4 * MM_WATER, ["7 in wc", "7 inWC", "7 in. w.c.", '7" WC', "7 inH2O", "7 inH₂O", "7 iwg"]),
        (ATM + 7 * 25.4 * MM_WATER, ["7 inches of water", "7 in W.G.", "7 inH2O(g)", "7 in water column"]),
        (ATM + 300 * MM_WATER, ["300 mmWG", "300 mm H2O", "300 mmWS", "300 mmCE", "300 mmca", "300 mmAq", "30 cmH2O"]),
        (ATM + 304.8 * MM_WATER, ["1 ftH2O", "0.3048 mWC"]),
        (12000 * MM_WATER, ["12000 mmH2O abs", "12000 mmWC(a)", "12 mH2Oa"]),
        (300 * MM_MERCURY, ["300 mmHg(a)", "300 mmHg abs", "300 torr", "30 cmHgA"]),
        (ATM + 25.4 * MM_MERCURY, ["1 inHg(g)"]),
        (980665, ["10 ata", "10 kg/cm2a", "10 kg/cm²"]),
        (ATM + 980665, ["10 atü", "10 atg"]),
        (ATM + 2e5, ["2 barü", "2 bar(e)", "2 bar rel"]),
        (ATM, ["atmospheric", "Atm", "0 barg"]),
    ],
)
def test_each_pressure_unit_has_its_datum(pascals, texts):
    assert [parse_pressure(text) for text in texts] == pytest.approx([pascals] * len(texts), rel=1e-7)


@pytest.mark.parametrize("unit", ["mmHg", "inHg", "in Hg", "cmHg", "psi", "ksi", "lbf/in2", "psf", "at", "kgf/m2"])
def test_a_unit_that_could_be_gauge_or_absolute_is_refused(unit):
    with pytest.raises(ValueError, match="absolute or gauge"):
        parse_pressure(f"30 {unit}")


def test_water_columns_against_fluids():
    low = cv(duty({"name": "methane"}, "2 psig", "60 degF", "7 in wc", "20000 scfh", valve={"xt": 0.7, "cv": 35}))
    assert (low.passed, low.points[0].cv) == (False, pytest.approx(48.6, rel=0.005))
    blanket = cv(duty({"name": "nitrogen"}, "2000 mmWG", "30 degC", "300 mmWG", "500 Nm3/h"))
    assert blanket.points[0].cv == pytest.approx(51.7, rel=0.005)


def test_an_outlet_below_the_atmosphere_is_warned_of():
    assert "20 mbar is read as absolute" in load_case(air({"outlet_pressure": "20 mbar"})).warnings[0]
    assert (
        "below atmospheric" in load_case(air({"inlet_pressure": "8 barg", "outlet_pressure": "-0.1 barg"})).warnings[0]
    )
    assert not load_case(air({"outlet_pressure": "atmospheric"}, site={"altitude": "2000 m"})).warnings


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("6000 MSCFH", "6e6 scfh"),
        ("24 Mscfd", "1000 scfh"),
        ("2.4 MSm3/d", "1e5 Sm3/h"),
        ("2.4 MMSCMD", "1e5 Sm3/h"),
        ("50 SCMH", "50 Sm3/h"),
        ("50 Stm3/h", "50 Sm3/h"),
        ("100 SLPM", "6 Nm3/h"),
        ("500 pph", "500 lb/h"),
    ],
)
def test_flow_units(text, same):
    assert parse_flow(text).value == pytest.approx(parse_flow(same).value)
    assert parse_flow(text).unit == parse_flow(same).unit


def test_a_decimal_comma_elsewhere_in_the_file_has_such_a_point_refused():
    comma = {"molar_mass": "28,96 kg/kmol", "gamma": "1.400"}  # no gas has a gamma of 1400
    assert load_case(air(gas=comma)).given.gas.gamma == 1.4
    for key, text in (("flow", "81.000 Sm3/h"), ("inlet_pressure", "1.250 kPa")):
        with pytest.raises(CaseError, match=f"service.{key}  {text} is ambiguous.*28,96"):
            load_case(air({key: text}, gas=comma))


def test_the_summary_gives_each_duty_as_it_was_written_and_in_si():
    lines = "\n".join(text for _, text in summary_rows(cv(duty(IDEAL, "200 psig", "60 degF", "atm", "3600 lb/h"))))
    assert "3600 lb/h\n0.4536 kg/s\n200 to 0 psig\n14.8 to 1.013 bar absolute\n60 °F (inlet 15.6 °C)" in lines


def test_a_data_sheets_words_make_the_same_case_as_the_manuals():
    typed = {
        "Tag No.": "20-UV-1001",
        "Client": "North plant",
        "Rev": "B",
        "gas": {"MW": 29, "k": 1.4, "name": "purge gas"},
        "service": {"P1": "9 bar", "T1": "20 degC", "Downstream pressure": "4 bar", "Flow rate": "2 kg/s"},
        "pipe": {"size": "12 in", "schedule": 80},
        "valve": {"size": "DN 300", "class": "600#"},
    }
    case = load_case(typed, command="size")
    assert (case.name, case.given.customer, case.points) == ("20-UV-1001", "North plant", load_case(AIR).points)
    pipe, valve = case.given.pipe, case.given.valve
    assert (pipe.inner_diameter, pipe.wall) == pytest.approx((0.2889, 0.01748), abs=1e-4)  # ASME B36.10M
    assert (valve.outlet_diameter, valve.pressure_class) == (pipe.inner_diameter, "600")


def test_specific_gravity_and_nominal_sizes_against_fishers_sourcebook():
    sizes = {"valve": {"xt": 0.137, "outlet_diameter": "NPS 8"}, "pipe": {"inner_diameter": "DN 200", "wall": "sch 40"}}
    point = cv(
        duty({"specific_gravity": 0.6, "k": 1.31}, "200 psig", "60 degF", "50 psig", "6000 MSCFH", **sizes)
    ).points[0]
    assert (point.cv, point.capacity.piping_factor) == (pytest.approx(1515, rel=0.01), 1)


def test_cg_and_c1_pass_the_choked_flow_of_fishers_equation():
    """Q = Cg p1 √(520/(G T)), in scfh, psia and °R."""
    point = cv(duty({"SG": 1, "k": 1.4}, "100 psia", "520 degR", "15 psia", None, valve={"Cg": 3500, "C1": 35})).points[
        0
    ]
    assert point.cv == pytest.approx(100)
    assert point.mass_flow_kg_s == pytest.approx(parse_flow("350000 scfh").mass_flow(0.0289655, 0), rel=0.005)


@pytest.mark.parametrize(
    ("changes", "site", "pressures"),
    [
        ({"outlet_pressure": None, "pressure_drop": "2 bar"}, {}, (9e5, 7e5)),
        ({"inlet_pressure": None, "ΔP": "10 psid"}, {}, (4e5 + 10 * PSI, 4e5)),
        ({"dp": "5 bar"}, {}, (9e5, 4e5)),
        (
            {"inlet_pressure": "9 barg", "outlet_pressure": "4 bara", "atmospheric_pressure": "0.83 bara"},
            {"altitude": "0 m"},
            (9.83e5, 4e5),
        ),
        ({"outlet_pressure": "atmospheric"}, {"atmospheric_pressure": "700 mmHg"}, (9e5, 700 * MM_MERCURY)),
        (
            {"inlet_pressure": "9 bara", "outlet_pressure": "1 barg"},
            {"altitude": "2000 m"},
            (9e5, 179501),
        ),  # US Standard Atmosphere, 1976
    ],
)
def test_other_ways_to_state_the_pressures(changes, site, pressures):
    design = cv(air(changes, site=site))
    for point in (load_case(air(changes, site=site)).points[0], load_case(design.case).points[0]):
        assert (point.conditions.inlet_pressure, point.conditions.outlet_pressure) == pytest.approx(pressures, rel=1e-5)


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (air({"pressure_drop": "3 bar"}), "3 bar is not the difference between 9 bar and 4 bar"),
        (air({"outlet_pressure": None, "pressure_drop": "10 bar"}), "more than the inlet's 9 bar"),
        (air({"P1": "8 bar"}), "given twice"),
        (air({"inlet_pressure": None, "supply_pressure": "9 bar"}), "Did you mean inlet_pressure"),
        (air({"inlet_pressure": None, "upstrem_pressure": "9 bar"}), "Did you mean inlet_pressure"),
        (air({"outlet_temperature": "9 degC"}), "outlet_temperature  is not a key. (?!.*mean inlet_t)"),
        (air({"SG": 0.6}), "Did you mean gas.specific_gravity"),
        (air({"inlet_pressure": "50 psig", "outlet_pressure": "60 psig"}), "60 psig is not below the inlet's 50 psig"),
        (air({"flow": "5 MSCMD"}), "a thousand or a million"),
        (air({"inlet_temperature": "saturated"}), "needs a single named substance"),
        (air(site={"altitude": "2000 m", "atmospheric_pressure": "1013 hPa"}), "corrected to sea level"),
        (air(gas={"name": "methane", "MW": 19, "k": 1.3}), "has 16.04 kg/kmol"),
        (air(valve={"Cg": 3500}), "Cg needs C1"),
        (air(valve={"Cg": 3500, "C1": 35, "cv": 3500}), "Is a Cg given as a Cv"),
        (air(valve={"xt": 0.7, "size": 20}), "NPS 20 or DN 20"),
        (air(valve={"xt": 0.7, "class": 650}), "not a pressure class"),
        (air(valve={"xt": 0.7, "size": "2 in"}, pipe={"size": "2 in", "schedule": 60}), "NPS 2 has no schedule 60"),
        (air(valve={"xt": 0.7, "size": "2 in"}, pipe={"size": '2" XS', "wall": "3 mm"}), "differs from the 5.54 mm"),
        (steam("250 psig", "400 degF"), "250 psig and 400.0 °F there is liquid.*above 406.0 °F"),
        (steam("250 psig", None, dryness="90 %"), "too wet"),
        (steam("250 psig", "500 degF", superheat="20 degF"), "makes it 426.0 °F"),
        (steam("250 bara", "saturated"), "does not boil"),
        (steam("250 psig", "406 degF") | {"gas": {"name": "water"}}, "write `inlet_temperature: saturated`"),
    ],
)
def test_one_slip_is_one_refusal(document, words):
    with pytest.raises(CaseError, match=words) as caught:
        load_case(document, command="cv")
    assert len(caught.value.faults) == 1


def test_a_fault_under_another_spelling_keeps_its_line(tmp_path):
    (path := tmp_path / "c.yaml").write_text("gas: {MW: 29, k: 1.4}\nservice:\n  T1: 20 C\n  P2: 4 bar\n  P1: 9 psi\n")
    with pytest.raises(CaseError, match=r"c.yaml:5  service.inlet_pressure  is 9 psi absolute or gauge"):
        load_case(path)


@pytest.mark.parametrize(
    ("temperature", "service", "warning"),
    [("406 degF", {}, "just under"), ("saturated", {}, ""), (None, {"dryness": 0.96}, "dryness of 0.96")],
)
def test_saturated_steam(temperature, service, warning):
    """Steam tables give 406.03 °F at 250 psig, and `fluids` a Cv of 24.06."""
    design = cv(steam("250 psig", temperature, **service))
    assert design.points[0].inlet_temperature_k == pytest.approx((406.03 + 459.67) / 1.8, abs=0.01)
    assert design.points[0].cv == pytest.approx(24.06, rel=0.003)
    assert [warning in each for each in design.input_warnings] == [True] * bool(warning)
    assert cv(design.case).points[0].cv == pytest.approx(design.points[0].cv)


def test_superheat_is_a_difference():
    """Steam tables: water boils at 179.88 °C at 10 bar."""
    point = load_case(steam("10 bara", None, superheat="36 degF")).points[0]
    assert point.conditions.inlet_temperature == pytest.approx(273.15 + 199.88, abs=0.01)


def test_the_outlet_pressure_from_a_cv_against_fluids():
    gas = {"composition": {"methane": 90, "ethane": 10}}
    design = cv(duty(gas, "1.9 bara", "25 degC", None, "28500 kg/h", valve={"xt": 0.7, "cv": 1571}))
    point, mixture = design.points[0], "Methane[0.9]&Ethane[0.1]"
    assert design.passed
    assert point.outlet_pressure_pa == pytest.approx(1.484e5, rel=0.003)
    molar_mass, z = design.gas.molar_mass_kg_mol, PropsSI("Z", "P", 1.9e5, "T", 298.15, mixture)
    normal_flow = 28500 / 3600 / molar_mass * 0.022414
    kv = size_control_valve_g(
        298.15, 1e3 * molar_mass, 1e-5, point.gamma, z, 1.9e5, point.outlet_pressure_pa, normal_flow, xT=0.7
    )
    assert 1.156 * kv == pytest.approx(1571, rel=0.004)


@pytest.mark.parametrize(("factor", "passed", "is_unique"), [(1.3, True, True), (1, True, False), (0.9, False, False)])
def test_choking_leaves_the_outlet_pressure_open(factor, passed, is_unique):
    choked = cv(air({"outlet_pressure": "1.5 bar"})).points[0].cv
    design = cv(air({"outlet_pressure": None}, valve={"xt": 0.7, "cv": float(f"{factor * choked:.4g}")}))
    assert (design.passed, "not unique" not in " ".join(design.warnings)) == (passed, is_unique)
    assert ("No outlet pressure gives this flow" in " ".join(design.advice)) != passed
    if not passed:
        assert design.points[0].outlet_pressure_pa == pytest.approx(9e5 * (1 - 0.7))


def test_only_cv_finds_the_outlet_pressure():
    with pytest.raises(CaseError, match="outlet_pressure  is missing"):
        trimsizer.size(load_case(air({"outlet_pressure": None}, valve={"xt": 0.7, "cv": 80})))


def test_a_duty_beyond_any_valve_asks_about_the_unit(cli):
    result = cli("size", saved(AIR | {"service": AIR["service"] | {"flow": "50000 kg/s"}}), "--solver", "orifice")
    assert (result.exit_code, "Is the unit right" in result.output) == (2, True)
    with pytest.raises(CaseError, match="Is the unit right"):
        trimsizer.size(load_case(air({"flow": "50000 kg/s"})))
    assert "Is the unit right" in load_case(air({"flow": "3000 kg/s"})).warnings[0]
