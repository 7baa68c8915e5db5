"""The 1-D network of the whole valve, against exact solutions and its own conservation laws."""

import math
from dataclasses import replace
from functools import partialmethod

import numpy as np
import pytest
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st

from trimsizer_geometry import PlateStack, Trim, drilling_faults
from trimsizer_geometry.trims import Trims
from trimsizer_geometry.valve import Casing, default_valve
from trimsizer_solvers.gas import IdealGas
from trimsizer_solvers.losses.drilled import drilled_losses
from trimsizer_solvers.network import roots
from trimsizer_solvers.network.coefficients import FITTED_BODY, Body
from trimsizer_solvers.network.ducts import axial_ducts, pipe_ducts
from trimsizer_solvers.network.gaps import open_row_fractions
from trimsizer_solvers.network.solve import FlowPath, Network
from trimsizer_solvers.orifice.coefficients import FITTED
from trimsizer_solvers.orifice.solver import OrificeSolver
from trimsizer_solvers.protocol import Conditions, SolverError

AIR = IdealGas(0.029, 1.4, 1e-9)
# A lossless feed, a collector that only keeps its momentum, and jets that recover nothing.
PLAIN = FITTED_BODY.inward._replace(
    feed_loss=0, feed_contraction=0, momentum=1, deflection=0, radial_recovery=0, jet_recovery=0, jet_loss=0
)


def network(inlet):
    return Network(AIR.throttle(inlet, 300, 10e5), Conditions(inlet, 300, 10e5))


def at_travel(inlet, valve, share=1.0, body=FITTED_BODY):
    return network(inlet).at_travel(FlowPath.of(valve, body=body), share)[0]


def at_duty(inlet, valve, duty):
    return network(inlet).at_duty(FlowPath.of(valve), duty)[1][0]


@pytest.mark.parametrize("per_row", [400, 250, 190])
def test_a_combining_header_has_the_exact_distribution(per_row):
    """With p + ρV² constant and q = k √Δp, a row's flow goes as cosh(λ x/L), with λ = √2 Cd A_holes/A_bore."""
    trim = Trim((0.004,), per_row, 40, 0.004, 0.002)
    flow = at_travel(10.005e5, default_valve(trim, trim.inner_diameter, trim.inner_diameter), body=Body(PLAIN, PLAIN))
    rate = math.sqrt(2) * flow.mean.stages[0].discharge_coefficient * trim.hole_area(0) / trim.cage_area
    places = (np.arange(40)[::-1] + 0.5) / 40  # row 1 is at the open end
    rows = flow.by_row()[1].cell_flow
    assert rows / rows.mean() == pytest.approx(rate * np.cosh(rate * places) / math.sinh(rate), rel=0.015)  # a parabola
    density = 10e5 / AIR.throttle(10e5, 300, 10e5).at(10e5).p_over_rho
    assert flow.mass_flow == pytest.approx(trim.cage_area * math.sqrt(density * 500) * math.tanh(rate), rel=0.006)


def test_flat_plates_in_a_wide_pipe_pass_what_their_cell_does():
    trim = PlateStack((0.006, 0.008, 0.01), 50, 10, 0.005, 0.005)
    cell = OrificeSolver().solve(trim, AIR, Conditions(25e5, 300, 10e5))

    def in_pipe(bore):
        valve = default_valve(trim, bore, bore)
        path = FlowPath.of(valve)
        return network(25e5).at_travel(path._replace(ducts=pipe_ducts(path.trims, valve.casing, FITTED_BODY)))[0]

    wide, narrow = in_pipe(1.0), in_pipe(0.2)
    assert wide.mass_flow == pytest.approx(cell.cell_mass_flow * trim.cells, rel=1e-5)
    assert narrow.mass_flow < wide.mass_flow


def test_a_choked_outlet_passes_what_a_nozzle_does():
    """The trim is so wide that it takes no drop: m = A p0 √(γ/RT) (2/(γ + 1))^3."""
    trim = Trim((0.01,), 600, 40, 0.005, 0.005)
    flow = at_travel(40e5, default_valve(trim, 0.05, 0.05))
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
    assert open_row_fractions(Trims.of(trim), 0.4, 0.8) == pytest.approx(expected, rel=1e-3)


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
    opened = at_travel(ratio * 10e5, valve)
    running = at_duty(ratio * 10e5, valve, part * opened.mass_flow)
    openings, rows = running.by_row()
    holes = valve.trim.row_holes[: len(openings)]
    assert sum(openings * holes * rows.cell_flow / 2) == pytest.approx(running.mass_flow)
    assert 0 < running.share <= 1
    assert running.mass_flow == pytest.approx(part * opened.mass_flow, rel=5e-4)
    # A choked body passes the same at any travel, and holes of many times the bore's area have several solutions.
    if max(opened.bore_mach, *opened.speeds) < 0.9 and valve.trim.hole_area(-1) < 10 * valve.trim.cage_area:
        again = at_travel(ratio * 10e5, valve, running.share)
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
    duty = part * at_travel(ratio * 10e5, valve).mass_flow
    assert at_duty(ratio * 10e5, valve, duty).mass_flow == pytest.approx(duty, rel=5e-4)


def test_an_iteration_that_does_not_converge_raises(monkeypatch):
    monkeypatch.setattr(roots, "ROUGH_TOLERANCE", 0)
    monkeypatch.setattr(Network, "_solve", partialmethod(Network._solve, iterate=False))
    with pytest.raises(SolverError, match="does not converge"):
        at_travel(25e5, default_valve(Trim((0.006, 0.008), 50, 10, 0.005, 0.005), 0.2, 0.2))


def test_a_batch_gives_each_valve_what_it_gets_alone():
    trims = [Trim((0.005, hole, 0.01), per_row, 8, 0.005, 0.005) for hole in (0.006, 0.009) for per_row in (30, 90)]
    each = [Trims.of(trim) for trim in trims]
    arrays = {name for name, value in vars(each[0]).items() if isinstance(value, np.ndarray)}
    batch = replace(each[0], **{name: np.concatenate([getattr(one, name) for one in each]) for name in arrays})
    ducts = axial_ducts(batch, Casing.default(batch, 0.3, 0.4), FITTED_BODY)
    duty = 40.0
    opened, running = network(40e5).at_duty(FlowPath(batch, drilled_losses(batch, FITTED), ducts), duty)
    assert opened.mass_flow.min() < duty < opened.mass_flow.max()
    for index, trim in enumerate(trims):
        alone = at_duty(40e5, default_valve(trim, 0.3, 0.4), duty)
        assert running[index].share == pytest.approx(alone.share, rel=1e-5)
        assert running[index].links.mach == pytest.approx(alone.links.mach, rel=1e-5)
