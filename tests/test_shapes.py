"""The keys and rules that belong to one shape of trim."""

import pytest

from support import AIR
from trimsizer import CaseError, load_case
from trimsizer.case.shapes import SHAPES
from trimsizer.case.shapes.rules import ShapeRules
from trimsizer.case.trim_rules import trim_conflicts

PLANAR = {"shape": "planar"}


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        ({"trim": {"plate_diameter": "200 mm"}}, "trim.plate_diameter  is for flat plates.*set trim.shape to planar"),
        ({"trim": {"holes_per_row": 2}}, "trim.holes_per_row  must be at least"),
        ({"trim": PLANAR, "valve": {"stroke": "50 mm"}}, "valve.stroke  is for a cage of sleeves"),
        ({"trim": PLANAR, "valve": {"plug_diameter": "50 mm"}}, "valve.plug_diameter  is for a cage of sleeves"),
        ({"trim": PLANAR, "downstream": {"plates": 1}}, "downstream.plates  are for use after a valve"),
        ({"trim": PLANAR | {"characteristic": "fitted"}}, "trim.characteristic  needs a plug"),
    ],
)
def test_what_a_shape_refuses(sections, words):
    with pytest.raises(CaseError, match=words) as refusal:
        load_case(AIR | sections, command="size")
    assert len(refusal.value.faults) == 1


def test_plates_are_not_held_to_the_rules_of_a_cage():
    trim = PLANAR | {"holes_per_row": 2, "plate_diameter": "200 mm"}
    assert load_case(AIR | {"trim": trim}, command="size").given.trim.plate_diameter == 0.2


def test_a_new_shape_takes_the_keys_that_it_lists(monkeypatch):
    monkeypatch.setitem(SHAPES, "discs", ShapeRules("a stack of discs", own_keys=(("valve", "stroke"),), layouts=()))
    given = load_case(AIR | {"valve": {"stroke": "50 mm", "plug_diameter": "80 mm"}}).given
    discs = given.model_copy(update={"trim": given.trim.model_copy(update={"shape": "discs"})})
    assert [fault.dotted_key for fault in trim_conflicts(discs)] == ["valve.plug_diameter"]
