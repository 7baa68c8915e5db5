"""The shape of a multi-stage drilled trim, in metres."""

from trimsizer_geometry.drilling import drilling_faults, largest_bore, largest_fillet_ratio
from trimsizer_geometry.plates import PlateStack
from trimsizer_geometry.shapes import with_shape
from trimsizer_geometry.trim import Direction, Trim, rows_in_length

__all__ = [
    "Direction",
    "PlateStack",
    "Trim",
    "drilling_faults",
    "largest_bore",
    "largest_fillet_ratio",
    "rows_in_length",
    "with_shape",
]
