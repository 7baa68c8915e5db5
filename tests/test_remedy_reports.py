"""A valve that passes only with a remedy is marked as not meeting its case, wherever it is shown."""

import json

import pypdf

import trimsizer
from support import ROOT
from trimsizer.report.design.summary import summary_rows


def test_every_document_says_that_the_case_is_not_met(tmp_path):
    stored = json.loads((ROOT / "tests" / "data" / "format_1" / "result.json").read_bytes())
    design = trimsizer.Design.model_validate(
        stored | {"passed": False, "remedy": "allow 4 stages (limits.max_stages: 4)"}
    )
    trimsizer.write_run(design, tmp_path, formats="html,pdf,dxf")
    sentence = "This valve does not meet the case as given. It meets the limits only with this change: allow 4 stages"
    assert dict(summary_rows(design))["Remedy"] == f"{sentence} (limits.max_stages: 4)."
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert f"{sentence}." in page
    assert "--alternative B" in page
    printed = [" ".join(each.extract_text().split()) for each in pypdf.PdfReader(tmp_path / "report.pdf").pages]
    assert f"{sentence}." in printed[0]
    assert not any("--alternative" in text for text in printed)
    for sheet in pypdf.PdfReader(tmp_path / "drawings.pdf").pages:
        assert "NOT FOR MANUFACTURE: THIS DESIGN DOES NOT MEET ITS CASE" in sheet.extract_text()
