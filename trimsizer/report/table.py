"""stages.csv: a row for each stage at each point, in SI."""

import csv
import io

from trimsizer.design import Design, StageRecord


def stages_csv(design: Design) -> str:
    assert design.trim is not None
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["point", "stage", "bore_m", *StageRecord.model_fields])
    for point in design.points:
        for number, (bore, stage) in enumerate(zip(design.trim.bores_m, point.stages, strict=True), 1):
            values = (getattr(stage, key) for key in StageRecord.model_fields)
            writer.writerow([as_text(point.name), number, bore, *values])
    # Excel reads a file with no byte-order mark in the local code page.
    return text.getvalue() if text.getvalue().isascii() else "\ufeff" + text.getvalue()


def as_text(words: str) -> str:
    """Keep a spreadsheet from running a user's words as a formula.

    >>> as_text("=1+1")
    "'=1+1"
    """
    return f"'{words}" if words.startswith(("=", "+", "-", "@")) else words
