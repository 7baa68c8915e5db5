"""What each value of `trim.shape` accepts. A new kind of trim adds a module here, and its entry in `SHAPES`."""

from trimsizer.case.shapes.cage import CAGE
from trimsizer.case.shapes.plates import PLATES
from trimsizer.case.shapes.rules import ShapeRules

SHAPES: dict[str, ShapeRules] = {"cylindrical": CAGE, "planar": PLATES}
