"""The 1-D network of the whole valve, against exact solutions and its own conservation laws."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st

from trimsizer_geometry import PlateStack, Trim, drilling_faults
from trimsizer_geometry.valve import default_valve
from trimsizer_solvers.gas import IdealGas
from trimsizer_solvers.network import Network, roots
from trimsizer_solvers.network.coefficients import FITTED_BODY, Body
from trimsizer_solvers.network.gaps import open_row_fractions
from trimsizer_solvers.orifice import OrificeSolver
from trimsizer_solvers.protocol import Conditions, SolverError

AIR = IdealGas(0.029, 1.4, 1e-9)
# A lossless feed, a collector that only keeps its momentum, and jets that recover nothing.
PLAIN = FITTED_BODY.inward._replace(
    feed_loss=0, feed_contraction=0, momentum=1, deflection=0, radial_recovery=0, jet_recovery=0, jet_loss=0
)


def network(inlet, outlet=10e5, body=FITTED_BODY):
    return Network(AIR.throttle(inlet, 300, outlet), Conditions(inlet, 300, outlet), body=body)


@pytest.mark.parametrize("per_row", [400, 250, 190])
def test_a_combining_header_has_the_exact_distribution(per_row):
    """With p + ρV² constant and q = k √Δp, a row's flow goes as cosh(λ x/L), with λ = √2 Cd A_holes/A_bore."""
    trim = Trim((0.004,), per_row, 40, 0.004, 0.002)
    flow = network(10.005e5, body=Body(PLAIN, PLAIN)).at_travel(
        default_valve(trim, trim.inner_diameter, trim.inner_diameter)
    )
    rate = math.sqrt(2) * flow.mean.stages[0].discharge_coefficient * trim.hole_area(0) / trim.cage_area
    places = (np.arange(40)[::-1] + 0.5) / 40  # row 1 is at the open end
    rows = np.array([row.cell_flow for _, row in flow.by_row()])
    assert rows / rows.mean() == pytest.approx(rate * np.cosh(rate * places) / math.sinh(rate), rel=0.015)  # a parabola
    density = 10e5 / AIR.throttle(10e5, 300, 10e5).at(10e5).p_over_rho
    assert flow.mass_flow == pytest.approx(trim.cage_area * math.sqrt(density * 500) * math.tanh(rate), rel=0.006)


def test_flat_plates_in_a_wide_pipe_pass_what_their_cell_does():
    trim = PlateStack((0.006, 0.008, 0.01), 50, 10, 0.005, 0.005)
    cell = OrificeSolver().solve(trim, AIR, Conditions(25e5, 300, 10e5))
    wide, narrow = (network(25e5).at_travel(default_valve(trim, bore, bore)) for bore in (1.0, 0.2))
    assert wide.mass_flow == pytest.approx(cell.cell_mass_flow * trim.cells, rel=1e-5)
    assert narrow.mass_flow < wide.mass_flow


def test_a_choked_outlet_passes_what_a_nozzle_does():
    """The trim is so wide that it takes no drop: m = A p0 √(γ/RT) (2/(γ + 1))^3."""
    trim = Trim((0.01,), 600, 40, 0.005, 0.005)
    flow = network(40e5).at_travel(default_valve(trim, 0.05, 0.05))
    assert flow.mass_flow == pytest.approx(
        math.pi / 4 * 0.05**2 * 40e5 * math.sqrt(1.4 * 0.029 / 8.31446 / 300) / 1.2**3, rel=1e-3
    )
    assert flow.speeds.outlet > 1


@pytest.mark.parametrize(("gap", "wide"), [(1e-9, False), (10.0, True)])
@pytest.mark.parametrize("direction", ["inward", "outward"])
def test_open_gaps_at_their_two_exact_limits(gap, wide, direction):
    """Shut gaps keep each row's gas to itself. Wide ones let every row of the other sleeve pass the same."""
    trim = PlateStack((0.008, 0.01), 50, 10, 0.005, gap, direction=direction)
    expected = [0.4 if wide else 1.0, 1.0][:: 1 if direction == "inward" else -1]
    assert open_row_fractions(trim, 0.4, 0.8) == pytest.approx(expected, rel=1e-3)


@st.composite
def valves(draw):
    stages, last = draw(st.integers(1, 8)), draw(st.floats(0.002, 0.012))
    holes = sorted(last * draw(st.floats(0.3, 1)) for _ in range(stages - 1))
    direction, sparse = draw(st.sampled_from(["inward", "outward"])), draw(st.sampled_from([None, 30.0]))
    counts = draw(st.integers(10, 300)), draw(st.integers(1, 60))
    trim = Trim(
        (*holes, last),
        *counts,
        last * draw(st.floats(0.4, 2)),
        last / 2,
        0.15,
        direction=direction,
        rangeability=sparse,
    )
    assume(not drilling_faults(trim))
    outlet = trim.inner_diameter * draw(st.floats(0.4, 3))
    return replace(default_valve(trim, outlet, outlet * draw(st.floats(0.8, 2))), rings=draw(st.booleans()))


@settings(max_examples=150, phases=[Phase.generate])  # shrinking a failure would take many minutes
@given(valves(), st.floats(1.002, 60), st.floats(0.02, 0.99))
def test_any_valve_converges_and_its_rows_pass_the_duty(valve, ratio, part):
    opened = network(ratio * 10e5).at_travel(valve)
    running = network(ratio * 10e5).at_duty(valve, part * opened.mass_flow)[1]
    rows = zip(running.by_row(), valve.trim.row_holes, strict=False)
    assert sum(opening * holes * row.cell_flow / 2 for (opening, row), holes in rows) == pytest.approx(
        running.mass_flow
    )
    assert 0 < running.share <= 1
    assert running.mass_flow == pytest.approx(part * opened.mass_flow, rel=5e-4)
    # A choked body passes the same at any travel, and holes of many times the bore's area have several solutions.
    if max(opened.bore_mach, *opened.speeds) < 0.9 and valve.trim.hole_area(-1) < 10 * valve.trim.cage_area:
        again = network(ratio * 10e5).at_travel(valve, running.share)
        assert again.mass_flow == pytest.approx(running.mass_flow, rel=2e-3)


@pytest.mark.parametrize(
    ("trim", "outlet", "ratio", "part"),
    [
        (Trim((0.002,), 10, 10, 0.0008, 0.001), 0.32, 1.002, 0.02),  # the outlet takes nearly the whole drop
        (Trim((0.012,), 11, 37, 0.016, 0.006, direction="outward"), 2.3, 13.4, 0.5),  # the feed chokes
        (Trim((0.002, 0.003, 0.004, 0.005, 0.006), 87, 1, 0.004, 0.003), 0.9, 10.6, 0.66),  # the gaps pass it anyway
    ],
)
def test_valves_whose_rows_hardly_set_the_flow(trim, outlet, ratio, part):
    valve = replace(default_valve(trim, outlet * trim.inner_diameter, outlet * trim.inner_diameter), rings=False)
    duty = part * network(ratio * 10e5).at_travel(valve).mass_flow
    assert network(ratio * 10e5).at_duty(valve, duty)[1].mass_flow == pytest.approx(duty, rel=5e-4)


def test_an_iteration_that_does_not_converge_raises(monkeypatch):
    monkeypatch.setattr(roots, "TOLERANCE", 0)
    monkeypatch.setattr(roots, "ROUGH_TOLERANCE", 0)
    with pytest.raises(SolverError, match="does not converge"):
        network(25e5).at_travel(default_valve(Trim((0.006, 0.008), 50, 10, 0.005, 0.005), 0.2, 0.2))
