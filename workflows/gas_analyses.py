"""Load seeded pipeline and process gas analyses at typical states, and check each outcome against another code.

The reference is the Peng–Robinson flash of the `thermo` library, with water by its vapour pressure. The script prints
each analysis that is wrongly refused or wrongly accepted, and exits with 1 if there is any.
"""

import argparse
import math
import random
import re
import sys
import time
from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import trimsizer
from trimsizer_solvers.coolprop_library import prefer_quick_start

Range = tuple[float, float]

MODEL_DIFFERENCE = 4.0  # K; Peng–Robinson's dew points and those of GERG-2008 differ by up to about this
CAS = {
    **{"C1": "74-82-8", "C2": "74-84-0", "C3": "74-98-6", "iC4": "75-28-5", "nC4": "106-97-8", "iC5": "78-78-4"},
    **{"nC5": "109-66-0", "C6+": "110-54-3", "C7": "142-82-5", "C8": "111-65-9", "N2": "7727-37-9", "CO2": "124-38-9"},
    **{"H2S": "7783-06-4", "H2": "1333-74-0", "CO": "630-08-0", "O2": "7782-44-7", "Ar": "7440-37-1"},
    **{"He": "7440-59-7", "SO2": "7446-09-5", "NH3": "7664-41-7", "ethylene": "74-85-1", "propylene": "115-07-1"},
}


class Family(NamedTuple):
    balance: str
    per_cent: dict[str, float]  # the maximum of each other gas; one analysis in five omits it
    bar: Range
    celsius: Range
    max_ratio: float  # of inlet to outlet pressure


_HEAVY = {"iC4": 0.3, "nC4": 0.4, "iC5": 0.1, "nC5": 0.1, "C6+": 0.06}
_PIPELINE = Family(
    "C1", {"C2": 7, "C3": 2, **_HEAVY, "N2": 5, "CO2": 2.5, "He": 0.05, "H2O": 0.005}, (15, 100), (5, 50), 4
)
_RICH = {"C2": 12, "C3": 7, **{name: 4 * highest for name, highest in _HEAVY.items()}, "C7": 0.1, "C8": 0.03}
FAMILIES = {
    "pipeline": _PIPELINE,
    "pipeline, cold": _PIPELINE._replace(bar=(40, 80), celsius=(10, 25)),
    "hydrogen blend": _PIPELINE._replace(per_cent={"H2": 25, "C2": 5, "C3": 1, "nC5": 0.05, "N2": 2}),
    "rich and sour": Family("C1", _RICH | {"CO2": 8, "H2S": 4, "N2": 2, "H2O": 0.15}, (10, 150), (35, 110), 4),
    "refinery fuel": Family(
        "C1",
        {"H2": 45, "C2": 15, "ethylene": 8, "C3": 8, "propylene": 4, "nC4": 3, "CO": 1, "H2S": 0.1},
        (3, 25),
        (25, 70),
        3,
    ),
    "synthesis": Family("H2", {"CO": 30, "CO2": 18, "C1": 6, "N2": 3, "Ar": 0.5, "H2O": 0.2}, (15, 80), (35, 250), 5),
    "ammonia loop": Family("H2", {"N2": 24, "C1": 9, "Ar": 4, "NH3": 4}, (100, 220), (25, 120), 5),
    "captured CO2": Family(
        "CO2", {"N2": 4, "O2": 3, "Ar": 1, "H2O": 0.15, "SO2": 0.02, "CO": 0.2}, (5, 120), (45, 120), 3
    ),
    "biogas": Family("C1", {"CO2": 45, "N2": 3, "O2": 1, "H2S": 0.5, "H2O": 1.5}, (1.5, 10), (25, 60), 1.45),
    "flue": Family("N2", {"CO2": 14, "O2": 8, "H2O": 14, "Ar": 0.9, "SO2": 0.1}, (1.5, 12), (120, 400), 1.45),
}


class Duty(NamedTuple):
    family: str
    per_cent: dict[str, float]
    inlet_pressure: float
    inlet_temperature: float
    outlet_pressure: float

    def load(self) -> trimsizer.Case:
        service = {
            "P1": f"{self.inlet_pressure} Pa",
            "T1": f"{self.inlet_temperature - 273.15:.2f} degC",
            "P2": f"{self.outlet_pressure} Pa",
        }
        return trimsizer.load_case({"gas": {"composition": self.per_cent}, "service": service})


def duties(count: int, seed: int) -> Iterator[Duty]:
    chance = random.Random(seed)
    for number in range(count):
        name, family = list(FAMILIES.items())[number % len(FAMILIES)]
        percentages = {gas: round(chance.uniform(0.02, 1) * highest, 4) for gas, highest in family.per_cent.items()}
        percentages = {gas: fraction for gas, fraction in percentages.items() if fraction and chance.random() > 0.2}
        pressure = round(1e5 * math.exp(chance.uniform(*map(math.log, family.bar))))
        temperature, ratio = 273.15 + round(chance.uniform(*family.celsius)), chance.uniform(1.1, family.max_ratio)
        percentages = {family.balance: round(100 - sum(percentages.values()), 4), **percentages}
        yield Duty(name, percentages, pressure, temperature, round(pressure / ratio))


@cache
def _flasher(names: tuple[str, ...]) -> Any:
    from thermo import PRMIX, CEOSGas, CEOSLiquid, ChemicalConstantsPackage, FlashVL, HeatCapacityGas
    from thermo import PropertyCorrelationsPackage as Correlations
    from thermo.interaction_parameters import IPDB

    numbers = [CAS[name] for name in names]
    constants = ChemicalConstantsPackage.constants_from_IDs(numbers)
    heat = [HeatCapacityGas(CASRN=number) for number in numbers]
    equation = {"Tcs": constants.Tcs, "Pcs": constants.Pcs, "omegas": constants.omegas}
    equation["kijs"] = IPDB.get_ip_asymmetric_matrix("ChemSep PR", numbers, "kij")
    gas, liquid = (phase(PRMIX, equation, HeatCapacityGases=heat) for phase in (CEOSGas, CEOSLiquid))
    return FlashVL(
        constants, Correlations(constants, HeatCapacityGases=heat, skip_missing=True), gas=gas, liquid=liquid
    )


def reference_liquid(duty: Duty, warmer: float) -> tuple[float, float]:
    """Return the reference liquid fraction at the inlet, and its maximum in the trim, with the inlet `warmer` K up."""
    from chemicals.iapws import Psat_IAPWS

    names = tuple(dict.fromkeys((FAMILIES[duty.family].balance, *FAMILIES[duty.family].per_cent)))
    names = tuple(name for name in names if name != "H2O")
    water = duty.per_cent.get("H2O", 0) / 100
    fractions = [max(duty.per_cent.get(name, 0) / 100 / (1 - water), 1e-12) for name in names]
    flasher, ratio = _flasher(names), duty.outlet_pressure / duty.inlet_pressure
    states = [flasher.flash(T=duty.inlet_temperature + warmer, P=duty.inlet_pressure, zs=fractions)]
    states += [
        flasher.flash(H=states[0].H(), P=duty.inlet_pressure * ratio ** (i / 4), zs=fractions) for i in range(1, 5)
    ]
    liquids = [
        (min(state.betas) if state.phase_count > 1 else 0.0) + max(water - Psat_IAPWS(min(state.T, 640)) / state.P, 0.0)
        for state in states
    ]
    return liquids[0], max(liquids)


def outcome(duty: Duty) -> tuple[str, str | None]:
    """Return the outcome of loading the duty, and what is wrong with that outcome, if anything."""
    try:
        message, is_refused = " ".join(duty.load().points[0].gas_warnings), False
    except trimsizer.CaseError as error:
        message, is_refused = str(error), True
    if not (is_refused or "condenses" in message):
        is_wet = reference_liquid(duty, MODEL_DIFFERENCE)[1] > 1e-3
        return "dry", "the reference flash finds liquid" if is_wet else None
    at_inlet, in_trim = reference_liquid(duty, -MODEL_DIFFERENCE)
    if is_refused:
        kind = "refused"
        is_right = at_inlet > 0 if "liquid at the inlet" in message else "condenses" in message and in_trim > 0.05
    else:
        kind, is_right = (
            "sized with a warning of condensation",
            in_trim > 0 and reference_liquid(duty, MODEL_DIFFERENCE)[1] < 0.1,
        )
    if not (is_right and (advice := re.search(r"inlet temperature of (\S+) °C", message))):
        return kind, message
    heated = duty._replace(inlet_temperature=273.15 + float(advice[1])).load()
    return kind, "the advised temperature is wet" if "condenses" in " ".join(heated.points[0].gas_warnings) else None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    prefer_quick_start()
    counts, start = Counter[str](), time.process_time()
    for duty in duties(options.count, options.seed):
        kind, fault = outcome(duty)
        counts[f"{kind}, wrongly" if fault else kind] += 1
        if fault:
            print(f"{duty}\n  {kind}: {fault}", flush=True)
    print(
        ", ".join(f"{count} {kind}" for kind, count in counts.most_common()), f"in {time.process_time() - start:.0f} s"
    )
    return int(any(kind.endswith("wrongly") for kind in counts))


if __name__ == "__main__":
    sys.exit(main())
