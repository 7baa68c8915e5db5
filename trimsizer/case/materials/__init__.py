"""The materials that a case may name, and the service that each withstands. The figures are for a first check only."""

from trimsizer.case.materials.body import BODY_MATERIALS, DEFAULT_BODY_MATERIALS, body_material
from trimsizer.case.materials.pipe import DEFAULT_PIPE_STEELS, PIPE_STEELS, pipe_material
from trimsizer.case.materials.service import ZERO_CELSIUS, Exposure
from trimsizer.case.materials.trim import DEFAULT_TRIM_MATERIALS, TRIM_MATERIALS, trim_material

__all__ = [
    "BODY_MATERIALS",
    "DEFAULT_BODY_MATERIALS",
    "DEFAULT_PIPE_STEELS",
    "DEFAULT_TRIM_MATERIALS",
    "PIPE_STEELS",
    "TRIM_MATERIALS",
    "ZERO_CELSIUS",
    "Exposure",
    "body_material",
    "pipe_material",
    "trim_material",
]
