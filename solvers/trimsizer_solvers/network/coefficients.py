"""The body's fitted constants, a set for each direction of flow. They are read from `calibration.yaml`."""

from typing import NamedTuple

from trimsizer_solvers.orifice.coefficients import SHIPPED_FILE, Meaning


class BodyCoefficients(NamedTuple):
    feed_loss: float
    feed_contraction: float
    momentum: float
    deflection: float
    deflection_power: float
    radial_recovery: float
    jet_recovery: float
    edge_rows: float
    contraction: float
    radial_speed: float
    jet_gain: float
    narrowing: float
    jet_length: float
    jet_loss: float
    jet_loss_power: float
    widening_loss: float
    gap_discharge: float
    end_row_gain: float


class Body(NamedTuple):
    inward: BodyCoefficients
    outward: BodyCoefficients


FITTED_BODY = Body(*(BodyCoefficients(**SHIPPED_FILE["body"][direction]) for direction in Body._fields))

# The constants that `calibrate` fits: those that both directions share, and those of each. The sectors do not determine
# the others, which keep plain values such as 0 and 1.
SHARED_CONSTANTS = ("feed_loss", "feed_contraction", "contraction", "radial_speed", "widening_loss")
OWN_CONSTANTS = {
    "inward": ("deflection", "radial_recovery", "jet_length", "end_row_gain", "jet_loss"),
    "outward": (
        "deflection",
        "radial_recovery",
        "jet_length",
        "end_row_gain",
        "jet_gain",
        "edge_rows",
        "gap_discharge",
    ),
}

BODY_MEANINGS = {
    "feed_loss": Meaning(0, 8, "Velocity heads of the feed that a row loses to the cross-flow past it"),
    "feed_contraction": Meaning(
        0, 2, "Gain in the first jets' speed, per cube of the ratio of feed speed to jet speed"
    ),
    "momentum": Meaning(0, 2.5, "Momentum along the collector, over that of uniform flow"),
    "deflection": Meaning(0, 5, "Factor on the speed of the merged jets that turn along the collector's wall"),
    "deflection_power": Meaning(0.2, 1.5, "Exponent of the collected fraction of the flow in that momentum"),
    "radial_recovery": Meaning(-1, 1.5, "Fraction of the merged jets' ρV² that is recovered as they turn"),
    "jet_recovery": Meaning(0, 1.6, "Fraction of a cell's pressure recovery that the last jets achieve with many rows"),
    "edge_rows": Meaning(0, 8, "Number of open rows at which that recovery halves, as the end rows are not enclosed"),
    "contraction": Meaning(1, 2.5, "Axial speed of the jet that leaves the collector, over the mean velocity"),
    "radial_speed": Meaning(0, 2, "Fraction of the merged jets' speed that remains in that jet"),
    "jet_gain": Meaning(0.3, 1.5, "That jet's peak speed downstream, over its speed on leaving the collector"),
    "narrowing": Meaning(
        0, 3, "Exponent of the outlet-to-collector diameter ratio, by which a narrow outlet evens out that jet"
    ),
    "jet_length": Meaning(0.2, 15, "Distance in which that jet slows to half speed, in equivalent collector diameters"),
    "jet_loss": Meaning(0, 3, "Excess velocity heads that the jet loses when it spreads into a much wider duct"),
    "jet_loss_power": Meaning(
        0, 1.5, "Exponent by which that loss falls with the open rows, from its value at five rows"
    ),
    "widening_loss": Meaning(0, 2, "Loss of uniform flow in a conical expansion, over that in a sudden expansion"),
    "gap_discharge": Meaning(0.1, 1.5, "Discharge coefficient for flow along a gap that has no baffles"),
    "end_row_gain": Meaning(0, 0.5, "Gain in an end row's speeds, per unit of the ratio of feed speed to jet speed"),
}
