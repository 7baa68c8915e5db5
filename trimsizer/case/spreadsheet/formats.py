"""The kinds of file that customers send."""

from pathlib import Path

from trimsizer.case.faults import CaseError

WORKBOOKS = (".xlsx", ".xlsm")
_OTHER_WORKBOOKS = (".xls", ".xlsb", ".ods", ".fods", ".numbers")
_DOCUMENTS = (".pdf", ".doc", ".docx")
UNREAD = (*_OTHER_WORKBOOKS, *_DOCUMENTS)


def require_readable(path: Path) -> None:
    """Raise CaseError for a kind of file that must first be saved as a workbook."""
    suffix = path.suffix.lower()
    if suffix in _OTHER_WORKBOOKS:
        raise CaseError.about(path, "is in a format that is not read. Open it in a spreadsheet, and save it as .xlsx.")
    if suffix in _DOCUMENTS:
        remedy = "Ask for the spreadsheet behind it, or copy its table into one, and save that as .xlsx."
        raise CaseError.about(path, f"is a document, whose tables are not read. {remedy}")
