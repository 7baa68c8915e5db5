"""What `mesh` prints."""

from collections.abc import Iterator

from trimsizer.design import MeshRecord, TrimRecord
from trimsizer.report.design import cfd_words, words
from trimsizer.report.kinds import kind_of
from trimsizer.report.layout.units import SI


def mesh_rows(trim: TrimRecord, mesh: MeshRecord) -> Iterator[tuple[str, str]]:
    kind = kind_of(trim)
    yield "Trim", kind.title("")
    yield "", kind.dimensions_words(SI.length)
    yield "Holes", f"diameters {words.hole_diameters(trim, SI)}; {kind.holes_words()}"
    yield "Mesh", cfd_words.mesh(mesh)
    yield "", cfd_words.mesh_checks(mesh)
