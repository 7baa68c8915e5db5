import itertools
import math
from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import trimsizer
from support import case
from trimsizer_geometry import PlateStack, Trim, drilling_faults, with_shape
from trimsizer_solvers.gas import GAS_CONSTANT, IdealGas
from trimsizer_solvers.losses import discharge_coefficient
from trimsizer_solvers.losses.drilled import PUBLISHED, lone_hole
from trimsizer_solvers.orifice.coefficients import MEANINGS, Coefficients
from trimsizer_solvers.orifice.compressible import mach_at_static, mach_at_total
from trimsizer_solvers.orifice.solver import OrificeSolver
from trimsizer_solvers.protocol import Conditions

NITROGEN = IdealGas(0.0280134, 1.4, 1.8e-5)
PLATE = PlateStack((0.008,), 10, 2, wall=0.008, gap=0.004)
solve = OrificeSolver().solve


@st.composite
def trims(draw):
    last = draw(st.floats(0.001, 0.02))
    shares = sorted(draw(st.lists(st.floats(0.15, 1), max_size=9)))
    trim = Trim(
        bores=tuple(last * share for share in (*shares, 1)),
        cells_around=draw(st.integers(6, 300)),
        rows=draw(st.integers(1, 40)),
        wall=last * draw(st.floats(0.25, 3)),
        gap=last * draw(st.floats(0.1, 2)),
        fillet_ratio=draw(st.sampled_from([0, 0.05, 0.15, 0.2])),
        direction=draw(st.sampled_from(["inward", "outward"])),
    )
    trim = with_shape(trim, draw(st.sampled_from(["cylindrical", "planar"])))
    assume(not drilling_faults(trim))
    return trim


gases = st.builds(IdealGas, st.floats(0.002, 0.1), st.floats(1.05, 1.67), st.floats(8e-6, 4e-5), st.floats(0.7, 1.3))
conditions = st.builds(
    lambda p2, log_ratio, t1: Conditions(p2 * math.exp(log_ratio), t1, p2),
    st.floats(0.5e5, 50e5),
    st.floats(0.002, 5),
    st.floats(200, 800),
)


def test_the_published_trim_runs_faster_as_flat_plates():
    design = trimsizer.rate(case("published_trim"))
    point, planar = design.points[0], trimsizer.rate(case("published_trim", trim={"shape": "planar"})).points[0]
    assert planar.stages[-1].mach > point.stages[-1].mach + 0.02


def test_the_published_trim_chokes_at_its_seat_as_its_sector_does():
    """OpenFOAM's sector has Mach 1.04 there, and 0.60 at the plug. Only the last stage chokes."""
    point = trimsizer.rate(case("published_trim")).points[0]
    assert [stage.choked for stage in point.stages] == [False] * 5 + [True]
    assert (point.rows[0].mach[-1], point.rows[-1].mach[-1]) == pytest.approx((1.04, 0.60), abs=0.08)


def test_one_stage_recovers_pressure():
    flow = solve(PLATE, NITROGEN, Conditions(6e5, 300, 4.5e5))
    assert flow.vena_contracta.pressure < 4.5e5


@pytest.mark.parametrize(("length", "expected"), [(0.5, 0.848), (1.25, 0.910)])
def test_the_correlation_alone(length, expected):
    assert discharge_coefficient(lone_hole(0.01, length, 0.15, PUBLISHED), 1e6, 1.0) == pytest.approx(
        expected, abs=1e-3
    )


def test_mach_numbers_against_isentropic_tables():
    """NACA Report 1135, at Mach 0.5: A/A* is 1.3398 and p/p0 is 0.8430."""
    gas = NITROGEN.throttle(1e5, 300, 1e4).at(1e5)
    flux = 0.68473 * 1e5 / math.sqrt(gas.p_over_rho) / 1.3398
    assert mach_at_total(flux, 1e5, gas) == pytest.approx(0.5, abs=1e-4)
    assert mach_at_static(flux, 0.8430e5, gas) == pytest.approx(0.5, abs=1e-4)


def test_a_choked_hole_passes_the_critical_flow():
    """With no expansion behind the throat, the jet is sonic."""
    flow = OrificeSolver(Coefficients(overrun=0)).solve(PLATE, NITROGEN, Conditions(6e5, 300, 1e5))
    assert flow.cell_mass_flow == solve(PLATE, NITROGEN, Conditions(6e5, 300, 1e5)).cell_mass_flow
    critical = 0.68473 * 6e5 / math.sqrt(GAS_CONSTANT / 0.0280134 * 300) * 2 * math.pi * 0.004**2
    assert flow.stages[0].choked
    assert flow.cell_mass_flow == pytest.approx(flow.stages[0].discharge_coefficient * critical, rel=1e-5)
    jet = flow.vena_contracta
    assert (jet.pressure, jet.temperature, jet.mach) == pytest.approx((0.52828 * 6e5, 250, 1), rel=1e-5)


def test_a_slow_thin_plate_has_the_borda_carnot_loss():
    """Exact for a free jet: p0 − p2 = ρ/2 [(Vj − V2)² + V2²]."""
    thin = replace(PLATE, wall=1e-6, fillet_ratio=0)
    gas = replace(NITROGEN, viscosity=1e-12)
    flow = solve(thin, gas, Conditions(100.01e5, 300, 100e5))
    density = 100e5 * 0.0280134 / (GAS_CONSTANT * 300)
    jet = flow.cell_mass_flow / (density * flow.stages[0].discharge_coefficient * 2 * math.pi * 0.004**2)
    mixed = flow.cell_mass_flow / (density * thin.cell_outlet_area)
    assert density / 2 * ((jet - mixed) ** 2 + mixed**2) == pytest.approx(1000, rel=1e-3)


@pytest.mark.parametrize("direction", ["inward", "outward"])
def test_a_very_wide_cylinder_is_a_plane(direction):
    wide = Trim((0.006, 0.008, 0.01), 100_000, 3, 0.005, 0.005, direction=direction)
    flows = [solve(trim, NITROGEN, Conditions(9e5, 300, 3e5)) for trim in (wide, with_shape(wide, "planar"))]
    assert flows[0].cell_mass_flow == pytest.approx(flows[1].cell_mass_flow, rel=1e-3)


def test_leaving_the_correlations_range_is_warned_of():
    narrow = Trim((0.0002, 0.001, 0.001), 50, 2, wall=0.003, gap=0.0001)
    warnings = " ".join(solve(narrow, NITROGEN, Conditions(1.2e5, 300, 1e5)).warnings)
    assert all(words in warnings for words in ("Reynolds", "15 diameters long", "widen the gap"))


calibrations = st.builds(Coefficients, **{name: st.floats(least, most) for name, (least, most, _) in MEANINGS.items()})


@settings(max_examples=600)
@given(trims(), gases, conditions, st.floats(1.001, 3), st.just(Coefficients()) | calibrations)
def test_flow_rises_with_inlet_pressure(trim, gas, low, factor, fitted):
    solve = OrificeSolver(fitted).solve
    high = replace(low, inlet_pressure=low.inlet_pressure * factor)
    assert solve(trim, gas, high).cell_mass_flow > solve(trim, gas, low).cell_mass_flow


@settings(max_examples=300)
@given(trims(), gases, conditions, st.floats(0.1, 0.999))
def test_flow_rises_as_the_outlet_falls_until_a_long_hole_chokes(trim, gas, high, factor):
    before = solve(trim, gas, high)
    after = solve(trim, gas, replace(high, outlet_pressure=high.outlet_pressure * factor))
    assert after.cell_mass_flow >= before.cell_mass_flow * (1 - 1e-8)
    if any(stage.choked and trim.wall > 3 * hole for stage, hole in zip(before.stages, trim.bores, strict=True)):
        assert after.cell_mass_flow == pytest.approx(before.cell_mass_flow, rel=1e-6)


@given(trims(), gases)
def test_flow_always_stops_rising(trim, gas):
    flows = [solve(trim, gas, Conditions(100e5, 300, p2)).cell_mass_flow for p2 in (10, 1)]
    assert flows[0] == pytest.approx(flows[1], rel=1e-8)


@settings(max_examples=300)
@given(trims(), gases, conditions)
def test_entropy_rises_through_each_stage(trim, gas, duty):
    """At one total temperature, s2 − s1 = −R ln(p02/p01). The last stage ends at the outlet's total pressure."""
    flow = solve(trim, gas, duty)
    state, flux = gas.throttle(1, duty.inlet_temperature, 1).at(1), flow.cell_mass_flow / trim.cell_outlet_area
    mach = mach_at_static(flux, duty.outlet_pressure, state)
    assume(mach < 1)
    leaving = duty.outlet_pressure * (1 + (gas.gamma - 1) / 2 * mach**2) ** (gas.gamma / (gas.gamma - 1))
    totals = [*(stage.inlet_pressure for stage in flow.stages), leaving]
    assert all(-math.log(after / ahead) > 0 for ahead, after in itertools.pairwise(totals))


@settings(max_examples=200)
@given(trims(), gases, conditions)
def test_no_stage_takes_more_than_the_critical_ratio_unchoked(trim, gas, duty):
    critical = ((gas.gamma + 1) / 2) ** (gas.gamma / (gas.gamma - 1))
    for stage in solve(trim, gas, duty).stages[:-1]:
        assert stage.choked or stage.inlet_pressure / stage.outlet_pressure <= critical * (1 + 1e-6)
