"""Read tables as spreadsheets save them: CSV in any dialect, and xlsx."""

from trimsizer.case.spreadsheet.cells import Column, Row
from trimsizer.tables.reading import SUFFIXES, read_table
from trimsizer.tables.table import Table

__all__ = ["SUFFIXES", "Column", "Row", "Table", "read_table"]
