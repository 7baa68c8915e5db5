"""Forms made from a stored design: its case, and its dimensions as a given trim."""

import hashlib
import json
import math
import re
from collections.abc import Mapping
from typing import Any

from trimsizer import Design
from trimsizer.case.datums import PRESSURE_KEYS
from trimsizer.case.spelling_out import spelt_out
from trimsizer.report.layout.units import INCH
from trimsizer.results.as_built import as_built
from trimsizer.web.orders import Form
from trimsizer.web.tasks.form import form_of
from trimsizer.web.tasks.keys import CALIBRATION

_IN_SI = re.compile(r"(-?\d[\d.e+-]*) (m|Pa|K|dBA)")
_VALVE_SECTIONS = ("trim", "valve", "pipe", "downstream", "limits", "noise")
# The checks that `size` enforces by default and `rate` does not, with the key that asks `rate` for each.
_LIMIT_OF_CHECK = {"kinetic_energy": " Pa", "min_hole": " m", "hole_depth": ""}


def case_digest(design: Design) -> str:
    return hashlib.sha256(json.dumps([design.command, design.case], sort_keys=True).encode()).hexdigest()[:20]


def alternatives_digest(design: Design) -> str:
    """Shows whether a letter still names the valve that the page listed under it."""
    return hashlib.sha256(design.model_dump_json(include={"case", "alternatives", "ways"}).encode()).hexdigest()[:20]


def stored_form(design: Design) -> Form:
    calibration = {key: value for key, value in design.case.items() if key == CALIBRATION}
    tree = spelt_out(design.case_as_typed | calibration)
    return form_of(tree) if "tag" in tree else {"name": design.name} | form_of(tree)


def built_form(design: Design, typed: Form, prefer_inches: bool = False) -> Form:
    """The design as a given trim, held to the limits that it was sized to, so that a hand edit is judged alike."""
    tree = as_built(design)
    tree["limits"] = _limits_applied(design) | tree["limits"]
    if design.material and any(check.name == "stress" for check in design.checks) and "stress" not in tree["limits"]:
        tree["trim"].setdefault("material", design.material.name)  # without one, `rate` only advises on shut-off
    if "row_holes" in tree["trim"]:
        del tree["trim"]["rows"]  # so that a row can be added in one place
    valve = _readable({name: tree[name] for name in _VALVE_SECTIONS if name in tree}, "", prefer_inches)
    others = {key: text for key, text in typed.items() if key.partition(".")[0] not in _VALVE_SECTIONS}
    return others | form_of(spelt_out(valve))


def in_inches(form: Form) -> Form:
    """The same lengths as a drawing in inches would give them. They are rounded, so they serve only to be shown.

    >>> in_inches({"trim.bores": "2.8 mm, 0.125 in", "trim.rows": "12"})
    {'trim.bores': '0.1102 in, 0.125 in', 'trim.rows': '12'}
    """

    def converted(length: re.Match[str]) -> str:
        return f"{round(1e-3 * float(length[1]) / INCH, 4):.12g} in"

    return {key: re.sub(r"(\d[\d.]*) mm\b", converted, text) for key, text in form.items()}


def _limits_applied(design: Design) -> dict[str, Any]:
    if design.command != "size":
        return {}
    applied = {check.name: check.limit for check in design.checks}
    limits: dict[str, Any] = {
        name: f"{applied[name]!r}{unit}" for name, unit in _LIMIT_OF_CHECK.items() if name in applied
    }
    if design.margin:
        limits["margin"] = f"{100 * design.margin:.12g} %"
    limits["model_error"] = design.model_error or 1  # CFD needed no allowance, but the 1-D model rates the edit
    if {"min_travel", "max_travel"} & set(applied):
        ends = applied.get("min_travel", 0.0), applied.get("max_travel", 1.0)
        limits["travel"] = [f"{100 * end:.12g} %" for end in ends]
    return limits


def _readable(node: Any, key: str, prefer_inches: bool = False) -> Any:
    """A stored case is in SI. This gives the same values in a data sheet's units, to twelve digits.

    >>> _readable({"wall": ["0.0025 m"], "design_pressure": "5601325.0 Pa"}, "")
    {'wall': ['2.5 mm'], 'design_pressure': '56.01325 bara'}
    >>> _readable(["0.003175 m", "0.003 m"], "bores", prefer_inches=True)
    ['0.125 in', '3 mm']
    """
    if isinstance(node, Mapping):
        return {name: _readable(value, name, prefer_inches) for name, value in node.items()}
    if isinstance(node, list | tuple):
        return [_readable(each, key, prefer_inches) for each in node]
    if isinstance(node, float):
        return repr(node)
    match = _IN_SI.fullmatch(node) if isinstance(node, str) else None
    if not match:
        return node
    value, unit = float(match[1]), match[2]
    if unit == "m" and prefer_inches and math.isclose(value / INCH, round(value / INCH, 6), rel_tol=1e-12):
        value, unit = value / INCH, "in"
    elif unit == "m" and key != "distance":
        value, unit = value * 1e3, "mm"
    elif unit == "Pa":
        size, unit = {"stress": (1e6, "MPa"), "kinetic_energy": (1e3, "kPa")}.get(key, (1e5, "bar"))
        unit = "bara" if key in PRESSURE_KEYS else unit
        value /= size
    return f"{value:.12g} {unit}"
