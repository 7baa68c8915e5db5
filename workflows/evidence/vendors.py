"""The duties of makers' own sizing sheets, in vendor_sheets.csv, as cases for the `cv` command."""

import csv
from pathlib import Path
from statistics import median
from typing import Any

import trimsizer
from trimsizer.catalogue import valve_cv

SHEETS = Path(__file__).with_name("vendor_sheets.csv")
ASSUMED_GAMMA = 1.3  # where the transcription has none


def sheet_rows() -> list[dict[str, str]]:
    lines = SHEETS.read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def sheet_case(row: dict[str, str]) -> dict[str, Any]:
    """The sheets' pipe sizes were not transcribed, so the valve has no reducers."""
    gas: dict[str, Any] = {"name": row["fluid"]}
    if row["sg"]:
        gas["specific_gravity"] = row["sg"]
    if row["rho_normal"]:
        gas["normal_density"] = f"{row['rho_normal']} kg/Nm3"
    if row["sg"] or row["rho_normal"]:
        gas["gamma"] = row["k"] or ASSUMED_GAMMA
    service = {
        "inlet_pressure": f"{row['p1_bara']} bara",
        "outlet_pressure": f"{row['p2_bara']} bara",
        "inlet_temperature": f"{row['t_c']} degC",
        "flow": f"{row['flow']} {row['flow_unit']}",
        "xt": row["xt"],
    }
    return {"gas": gas, "service": service}


def required_coefficients() -> dict[str, float]:
    """Our Cv or Kv, whichever the sheet has, by valve and duty; and the median of the differences from the makers'."""
    ours, differences = dict[str, float](), list[float]()
    for row in sheet_rows():
        point = valve_cv(trimsizer.load_case(sheet_case(row))).points[0]
        coefficient = getattr(point, row["coefficient"].lower())
        ours[f"{row['tag']} {row['case']}"] = coefficient
        differences.append(abs(coefficient / float(row["vendor_required"]) - 1))
    return ours | {"median_difference": median(differences)}
