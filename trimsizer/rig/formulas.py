"""Formulas that several kinds of test share. For each quantity, the first one whose inputs are known is used."""

import math

from trimsizer.case.units import ATMOSPHERE
from trimsizer.rig.routes import Formula
from trimsizer.rig.values import Value, cos, linearised, log, nominal, root, sin
from trimsizer_solvers.gas import GAS_CONSTANT

AIR_MOLAR_MASS = 0.0289647  # kg/mol
MILLIAMPERE = 1e-3


def circle(diameter: Value) -> Value:
    return math.pi / 4 * diameter**2


def sutherland(temperature: Value) -> Value:
    """Viscosity of air in Pa s, by Sutherland's law: μ = μ0 (T0 + C)/(T + C) (T/T0)^1.5.

    Here C = 120 K and μ0 = 18.27 µPa s at 291.15 K (Crane, Technical Paper 410). At 100 °C that is within
    1 % of CoolProp's 21.9 µPa s:

    >>> round(sutherland(373.15) * 1e6, 1)
    22.1
    """
    return 18.27e-6 * (291.15 + 120) / (temperature + 120) * (temperature / 291.15) ** 1.5


def incompressible_loss(pressure_drop: Value, density: Value, velocity: Value) -> Value:
    """K = Δp/(½ρv²), the loss in velocity heads (Crane, Technical Paper 410). Water at 2 m/s has a head of 2 kPa:

    >>> incompressible_loss(6000.0, 1000.0, 2.0)
    3.0
    """
    return 2 * pressure_drop / (density * velocity**2)


def jet_velocity(pressure: Value, density: Value) -> Value:
    """v = √(2p/ρ), by Bernoulli's equation. Water under 1 m of head leaves at Torricelli's √(2gh), or 4.43 m/s:

    >>> round(jet_velocity(9810.0, 1000.0), 2)
    4.43
    """
    return root(2 * pressure / density)


def isothermal_loss(inlet_pressure: Value, outlet_pressure: Value, density: Value, velocity: Value) -> Value:
    """K = 1 − (v2/v1)² + (2RT/v1²) ln(p1/p2), in a pipe of one bore (Pavičević, 2014).

    >>> round(isothermal_loss(1e5, 1e5 - 60, 1.2, 10.0), 2)  # as Δp/(½ρv²), when the drop is small
    1.0
    """
    ratio = inlet_pressure / outlet_pressure
    return 1 - ratio**2 + 2 * inlet_pressure / density / velocity**2 * log(ratio)


def conical_seat(lift: Value, seat_diameter: Value, seat_angle: Value, diameter: Value) -> Value:
    """A/A0, with A = (hπ/sin α)(D1 + h/tan α) (Pavičević, 2014).

    >>> round(conical_seat(0.005, 0.02, math.pi / 2, 0.02), 6)  # a flat seat, lifted a quarter of its bore
    1.0
    """
    area = lift * math.pi / sin(seat_angle) * (seat_diameter + lift * cos(seat_angle) / sin(seat_angle))
    return area / circle(diameter)


def _water(output: str, temperature: Value) -> Value:
    from trimsizer_solvers.coolprop_library import load_coolprop

    if not 273.2 <= nominal(temperature) <= 372:
        raise ValueError("water is a liquid only from 0 to 99 °C. Give its density and viscosity instead")
    return linearised(lambda t: load_coolprop().PropsSI(output, "T", t, "P", ATMOSPHERE, "Water"), temperature)


ORIFICE_METER = Formula(
    "flow", lambda meter_constant, meter_drop, density: meter_constant * jet_velocity(meter_drop, density)
)
VENTURI_METER = Formula("flow", lambda venturi_constant, signal: venturi_constant * root(signal / MILLIAMPERE))

PRESSURES = (
    Formula("inlet_pressure", lambda inlet_gauge_pressure, ambient_pressure: inlet_gauge_pressure + ambient_pressure),
    Formula(
        "outlet_pressure", lambda outlet_gauge_pressure, ambient_pressure: outlet_gauge_pressure + ambient_pressure
    ),
    Formula("inlet_pressure", lambda outlet_pressure, pressure_drop: outlet_pressure + pressure_drop),
    Formula("outlet_pressure", lambda inlet_pressure, pressure_drop: inlet_pressure - pressure_drop),
    Formula("inlet_gauge_pressure", lambda inlet_pressure, ambient_pressure: inlet_pressure - ambient_pressure),
    Formula(
        "pressure_drop",
        lambda inlet_gauge_pressure, outlet_gauge_pressure: inlet_gauge_pressure - outlet_gauge_pressure,
    ),
    Formula("pressure_drop", lambda inlet_pressure, outlet_pressure: inlet_pressure - outlet_pressure),
    Formula(
        "ambient_pressure",
        lambda: ATMOSPHERE,
        "Gauge pressures are relative to 1.01325 bar; set `ambient_pressure` to change that.",
    ),
)

COMMON = (
    Formula("tank_area", lambda tank_length, tank_width: tank_length * tank_width),
    Formula("tank_area", lambda tank_diameter: circle(tank_diameter)),
    Formula("volume", lambda tank_area, level_start, level_end: tank_area * (level_end - level_start)),
    Formula("flow", lambda volume, time: volume / time),
    Formula("flow", lambda mass_flow, density: mass_flow / density),
    ORIFICE_METER,
    VENTURI_METER,
    Formula("flow", lambda velocity, diameter: velocity * circle(diameter)),
    Formula("signal", lambda current, zero_current: current - zero_current),
    Formula("leg_density", lambda manometer_density, density: root((manometer_density - density) ** 2)),
    Formula(
        "meter_drop",
        lambda orifice_high, orifice_low, leg_density, gravity: leg_density * gravity * (orifice_high - orifice_low),
    ),
    Formula(
        "pressure_drop",
        lambda element_high, element_low, leg_density, gravity: leg_density * gravity * (element_high - element_low),
    ),
    *PRESSURES,
    Formula("velocity", lambda flow, diameter: flow / circle(diameter)),
    Formula("velocity", lambda reynolds, kinematic_viscosity, diameter: reynolds * kinematic_viscosity / diameter),
    Formula("reynolds", lambda velocity, diameter, kinematic_viscosity: velocity * diameter / kinematic_viscosity),
    Formula("kinematic_viscosity", lambda viscosity, density: viscosity / density),
    Formula("incompressible_loss", incompressible_loss),
    Formula("area_ratio", conical_seat),
    Formula("gravity", lambda: 9.81, "Gravity is 9.81 m/s²."),
)

_COLD = "set `temperature` or `{}` to change that."
FLUIDS = {
    "water": (
        Formula("density", lambda temperature: _water("D", temperature), "Water's density is from CoolProp."),
        Formula("viscosity", lambda temperature: _water("V", temperature), "Water's viscosity is from CoolProp."),
        Formula("density", lambda: 1000.0, f"Water's density is 1000 kg/m³; {_COLD.format('density')}"),
        Formula(
            "kinematic_viscosity",
            lambda: 1e-6,
            f"Water's kinematic viscosity is 1 mm²/s; {_COLD.format('kinematic_viscosity')}",
        ),
        Formula(
            "leg_density",
            lambda density: density,
            "Manometers are taken to be inverted U-tubes that hold the water itself; set `manometer_density` for "
            "another liquid.",
        ),
    ),
    "air": (
        Formula(
            "density",
            lambda inlet_pressure, temperature: inlet_pressure * AIR_MOLAR_MASS / (GAS_CONSTANT * temperature),
            "The air is a dry, ideal gas. Its density, velocity and volume flow are those at the inlet.",
        ),
        Formula("viscosity", sutherland, "Air's viscosity follows Sutherland's law."),
        Formula("mass_flow", lambda normal_flow: normal_flow * AIR_MOLAR_MASS),
        Formula("isothermal_loss", isothermal_loss),
    ),
}

LOSSES = {
    "incompressible": Formula("loss_coefficient", lambda incompressible_loss: incompressible_loss),
    "isothermal": Formula("loss_coefficient", lambda isothermal_loss: isothermal_loss),
}
