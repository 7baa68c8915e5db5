"""Expected values follow from the units' definitions (NIST SP 811)."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from trimsizer.case import units
from trimsizer.case.units import parse_flow, parse_quantity

ACCEPTED = {
    units.PRESSURE: {
        32e5: ["32 bar", "32bar", "32 bara", "32 bar(a)", "32 bar abs", "3.2 MPa", "3.2e6 Pa", "3200 KPA", "3 200 kPa"],
        3201325: ["31 barg", "31 bar(g)", "31 bar (G)", "31 bar g", "3100 kPag", "3.1 MPa(g)"],
        464 * 6894.757: ["464 psia", "464 PSIA", "464 psi(a)"],
        450 * 6894.757 + 101325: ["450 psig"],
        51325: ["-0.5 barg", "−0,5 barg"],
        980665 + 101325: ["10 kg/cm2g", "10 kgf/cm² (g)"],
        202650: ["2 atm"],
    },
    units.TEMPERATURE: {
        343.15: ["70 degC", "70 °C", "70°C", "70 ºC", "70 ℃", "70 C", "70 deg C", "343.15 K", "158 °F", "617.67 degR"],
        233.15: ["-40 C", "-40 F"],
    },
    units.LENGTH: {
        0.2444: ["244.4 mm", "244,4 mm", "24.44 cm", "0,2444 m", ".2444 m"],
        0.009525: ["3/8 in", '0.375"', "0,375 inch"],
        1.2345: ["1,234.5 mm", "1.234,5 mm", "1 234,5 mm"],
    },
    units.HEAT_CAPACITY: {
        2600: ["2600 J/kg/K", "2.6 kJ/(kg K)", "2.6 kJ/kgK", "2.6 kJ/kg.K", "2.6 kJ/kg-K",
               "2.6 kJ/kg°C", "2600 J kg⁻¹ K⁻¹"],
        4186.8: ["1 Btu/lb/°F"],
    },
    units.VISCOSITY: {1.6e-5: ["1.6e-5 Pa s", "1,6E-05 Pa·s", "1.6e-5 Pa*s", "0.016 cP", "0.016 mPa s", "16 µPa s"]},
    units.MOLAR_MASS: {0.0117: ["11.7 kg/kmol", "11.7 g/mol", "11.7 lb/lbmol"]},
    units.AREA: {6.44e-3: ["6440 mm2", "6440 mm²", "6440 mm^2", "64.4 cm**2"]},
    units.SOUND_LEVEL: {85: ["85 dBA", "85 dB(A)"]},
    units.DURATION: {1800: ["30 min", "0.5 h"]},
}  # fmt: skip


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [(kind, text, value) for kind, rows in ACCEPTED.items() for value, texts in rows.items() for text in texts],
)
def test_quantities(kind, text, value):
    assert parse_quantity(text, kind) == pytest.approx(value, rel=1e-7)


@pytest.mark.parametrize(
    ("text", "kg_s", "state"),
    [
        ("342 t/h", 95, None),
        ("1,000,000 kg/h", 277.778, None),
        ("3600 lb/hr", 0.45359237, None),
        # At 20 kg/kmol. A kmol fills 22.414 m³ at 0 °C and 23.645 m³ at 15 °C; a lbmol 379.48 ft³ at 60 °F.
        ("3600 Nm3/h", 20 / 22.414, "0 °C"),
        ("3600 Nm³/h", 20 / 22.414, "0 °C"),
        ("3600 Nm**3/h", 20 / 22.414, "0 °C"),
        ("3.6 kNm3/h", 20 / 22.414, "0 °C"),
        ("60000 Nl/min", 20 / 22.414, "0 °C"),
        ("3600 m3(n)/h", 20 / 22.414, "0 °C"),
        ("0.0864 MMSm3/d", 20 / 23.645, "15 °C"),
        ("3600 Sm3/h", 20 / 23.645, "15 °C"),
        ("3600 scfh", 20 * 0.45359237 / 379.48, "60 °F"),
        ("0.0864 MMSCFD", 20 * 0.45359237 / 379.48, "60 °F"),
        ("3600 am3/h", 7, "inlet"),
    ],
)
def test_flows(text, kg_s, state):
    flow = parse_flow(text)
    assert flow.mass_flow(molar_mass=0.020, inlet_density=7) == pytest.approx(kg_s, rel=3e-5)
    assert state in flow.reference_state if state else flow.reference_state is None


@pytest.mark.parametrize(
    ("text", "kind", "remedy"),
    [
        ("464 psi", units.PRESSURE, "psia or psig"),
        ("32", units.PRESSURE, "needs a unit"),
        ("32 kg", units.PRESSURE, "not a pressure"),
        ("3.2 mPa", units.PRESSURE, "MPa"),
        ("nan bar", units.PRESSURE, "number"),
        ("inf bar", units.PRESSURE, "number"),
        ("1e999 bar", units.PRESSURE, "too large"),
        ("10⁵ Pa", units.PRESSURE, "raised"),
        ("30-32 bar", units.PRESSURE, "not known"),
        ("2*16 bar", units.PRESSURE, "not known"),
        ("9**9**9 bar", units.PRESSURE, "not known"),
        ("1½ in", units.LENGTH, "fraction"),
        ("1.2.3 mm", units.LENGTH, "not a number"),
        ("70 (degC)", units.TEMPERATURE, "not a temperature"),
        ("70 degC1", units.TEMPERATURE, "not a temperature"),
        ("85 dB", units.SOUND_LEVEL, "dBA"),
    ],
)
def test_refused_quantities(text, kind, remedy):
    with pytest.raises(ValueError, match=remedy):
        parse_quantity(text, kind)


@pytest.mark.parametrize(
    ("text", "remedy"),
    [("5000 m3/h", "normal, standard or actual"), ("342,000 kg/h", "342000 or 342\\."), ("5 ton/h", "not known")],
)
def test_refused_flows(text, remedy):
    with pytest.raises(ValueError, match=remedy):
        parse_flow(text)


@settings(max_examples=500)
@given(st.text("0123456789 .,e-+/*()°²barpsigmKCF", max_size=14), st.sampled_from(list(ACCEPTED)))
def test_any_text_is_a_finite_number_or_a_refusal(text, kind):
    try:
        value = parse_quantity(text, kind)
    except ValueError as error:
        value = str(error)
    assert value.endswith((".", "?")) if isinstance(value, str) else abs(value) < float("inf")
