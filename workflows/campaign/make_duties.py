"""Seeded duties: 10 to 120 bar, pressure ratios of 2 to 15, seven gases, both directions, and half with 85 dBA."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.stats import qmc

# Each with its molar mass, and an inlet temperature in °C at which it stays dry and leaves above freezing.
GASES: tuple[tuple[dict[str, Any], float, int], ...] = (
    ({"name": "methane"}, 16.0, 65),
    ({"name": "nitrogen"}, 28.0, 40),
    ({"name": "hydrogen"}, 2.0, 20),
    ({"name": "air"}, 29.0, 40),
    ({"name": "steam"}, 18.0, 420),
    ({"name": "CO2"}, 44.0, 130),
    ({"composition": {"methane": 0.92, "ethane": 0.05, "nitrogen": 0.03}}, 17.1, 70),
)


def seeded_duties(seed: int, count: int, outlet_areas: tuple[float, float]) -> Iterator[dict[str, Any]]:
    """`outlet_areas` is the range, in m², that the flows would take up at Mach 0.6 and the outlet's pressure."""
    for number, draws in enumerate(qmc.LatinHypercube(3, seed=np.random.default_rng(seed)).random(count).tolist()):
        ranges = (10, 120), (2, 15), outlet_areas
        inlet, ratio, area = (low * (high / low) ** draw for (low, high), draw in zip(ranges, draws, strict=True))
        gas, molar_mass, celsius = GASES[number % len(GASES)]
        outlet = max(inlet / ratio, 1.05)
        flow = area * 0.6 * outlet * 1e5 * math.sqrt(1.35 * molar_mass / (8314 * (celsius + 273)))
        yield {
            "name": f"{number + 1:02} {gas.get('name', 'natural gas')}",
            "gas": gas,
            "service": {
                "inlet_pressure": f"{inlet:.3g} bar",
                "inlet_temperature": f"{celsius} degC",
                "outlet_pressure": f"{outlet:.3g} bar",
                "flow": f"{flow:.3g} kg/s",
            },
            "trim": {"direction": ("inward", "outward")[number % 2]},
            "limits": {"noise": "85 dBA"} if number // 2 % 2 else {},
        }
