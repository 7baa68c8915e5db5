"""The pages that go to the customer: the data sheet, the valve's curve and its noise."""

from collections.abc import Iterator

from trimsizer.design import Design
from trimsizer.report.design import headline, plots, words
from trimsizer.report.design.data_sheet import data_sheet
from trimsizer.report.design.data_sheet.notes import CONTINUED, cautions
from trimsizer.report.layout.document import Block, Bullets, Document, Heading, Picture
from trimsizer.report.layout.form import Form
from trimsizer.report.layout.units import Units


def quotation(design: Design, units: Units) -> list[Form | Document]:
    sheet = data_sheet(design, units, for_print=True)
    blocks = list(_curves(design, units))
    if any(str(box.value).endswith(CONTINUED) for panel in sheet.panels for row in panel.rows for box in row):
        blocks = [Heading("Notes"), Bullets(cautions(design, units)), *blocks]
    return [sheet, Document(design.name, blocks, "")] if blocks else [sheet]


def _curves(design: Design, units: Units) -> Iterator[Block]:
    curve, loudest = design.characteristic, headline.loudest(design)
    noise = loudest.noise
    if curve:
        yield Heading("Cv against travel")
        yield Picture("Cv against travel", lambda: plots.travel_plot(curve, design.points))
    if noise:
        yield Heading(words.titled("Predicted noise", design, loudest))
        yield Picture("Noise spectrum by source", lambda: plots.spectrum_plot(noise, words.place(noise, units)))
