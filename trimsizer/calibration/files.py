"""Write a fit as a calibration file, tables, a parity plot and a summary."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path

from trimsizer.calibration.cells import cells_csv
from trimsizer.calibration.fit import Comparison, Fit
from trimsizer.case.calibration import calibration_yaml
from trimsizer.folders.manifest import Subject, source_names
from trimsizer.folders.output import CALIBRATION, Output, refusal, writing
from trimsizer.report.layout.canvas import as_png, canvas
from trimsizer.report.layout.colours import BLUE, GREY, ORANGE, STEEL

FLOW_AIM, MACH_AIM, ROW_MACH_AIM = 0.03, 0.05, 0.08
GROUPS = {"Fitted": False, "Held out": True}


def write_calibration(fit: Fit, folder: Path, inputs: Sequence[Path], force: bool) -> list[Path]:
    """Raises CaseError if the folder holds a fit to other results, which cases may name, unless `force` is true."""
    files: dict[str, str | bytes] = {CALIBRATION: calibration_yaml(fit.calibration)}
    if fit.comparisons:
        files |= {"cells.csv": cells_csv([each.cell for each in fit.comparisons]), "parity.png": parity_plot(fit)}
    if fit.sectors:
        files["sectors.csv"] = cells_csv([each.cell for each in fit.sectors])
    subject = Subject(command="calibrate", name="a calibration", sources=source_names(inputs, folder))
    with writing(folder, "calibration") as place:
        held = place.subject
        if held and not force and not subject.shares_inputs_with(held):
            raise refusal(folder, f"a calibration from other results ({held.sources[0]})")
        if not place.is_recorded and (folder / CALIBRATION).exists() and (folder / "parity.png").exists():
            place.preserve([CALIBRATION, "cells.csv", "sectors.csv", "parity.png"])
        return place.write(Output(files, subject, [CALIBRATION], inputs, force=force))


def tally(group: Sequence[Comparison]) -> dict[str, dict[str, float]]:
    """Statistics of the model's errors in flow, and in the Mach numbers of unchoked and of choked stages."""
    kinds = {"flow": ([each.flow_error for each in group], FLOW_AIM)}
    for name, choked in (("mach", False), ("choked_mach", True)):
        kinds[name] = [error for each in group for error in each.mach_errors(choked)], MACH_AIM
    return _tallied(kinds)


def sector_tally(fit: Fit, held_out: bool) -> dict[str, dict[str, float]]:
    """The errors that the body adds: in flow, and in the Mach number of each row's last stage."""
    group = [each for each in fit.sectors if each.held_out == held_out]
    kinds = {"sector_flow": ([each.flow_error for each in group], FLOW_AIM)}
    for name, unchoked in (("row_mach", True), ("choked_row_mach", False)):
        kinds[name] = (
            [error for each in group if each.is_unchoked == unchoked for error in each.mach_errors],
            ROW_MACH_AIM,
        )
    return _tallied(kinds)


def _tallied(kinds: dict[str, tuple[list[float], float]]) -> dict[str, dict[str, float]]:
    return {
        name: {
            "count": len(errors),
            "within_aim": sum(abs(error) <= aim for error in errors),
            "rms": math.sqrt(sum(error**2 for error in errors) / len(errors)),
            "worst": max(errors, key=abs),
        }
        for name, (errors, aim) in kinds.items()
        if errors
    }


def fit_json(fit: Fit) -> str:
    calibration = fit.calibration
    found = asdict(calibration) | {"coefficients": calibration.coefficients._asdict()}
    found["body"]["coefficients"] = {
        way: each._asdict() for way, each in calibration.body.coefficients._asdict().items()
    }
    tallies = {
        key: tally(fit.group(out)) | sector_tally(fit, out) for key, out in (("fitted", False), ("held_out", True))
    }
    return json.dumps(found | tallies, indent=2)


def fit_rows(fit: Fit) -> Iterator[tuple[str, str]]:
    kinds = {
        "flow": ("flows", ".1%", FLOW_AIM),
        "mach": ("Mach numbers of unchoked stages", ".3f", MACH_AIM),
        "choked_mach": ("Mach numbers of choked stages", ".3f", MACH_AIM),
        "sector_flow": ("sector flows", ".1%", FLOW_AIM),
        "row_mach": ("last-stage row Mach numbers in unchoked trims", ".3f", ROW_MACH_AIM),
        "choked_row_mach": ("last-stage row Mach numbers in choked trims", ".3f", ROW_MACH_AIM),
    }
    for label, held_out in GROUPS.items():
        for number, (name, of) in enumerate((tally(fit.group(held_out)) | sector_tally(fit, held_out)).items()):
            title, form, aim = kinds[name]
            text = f"{of['within_aim']} of {of['count']} {title} within {aim:{form}}"
            text += f"; rms {of['rms']:{form}}, worst {of['worst']:+{form}}"
            yield label * (not number), text.replace("%", " %")
    for label, band in (("Accuracy", fit.calibration), ("The body adds", fit.calibration.body))[
        : 1 + bool(fit.sectors)
    ]:
        yield label, f"±{100 * band.flow_error:g} % in flow and ±{band.mach_error:g} in Mach number"


def parity_plot(fit: Fit) -> bytes:
    with canvas(4.4) as figure:
        figure.set_layout_engine("constrained")
        flows, machs = figure.subplots(1, 2)
        flows.axhspan(-100 * FLOW_AIM, 100 * FLOW_AIM, color=STEEL, alpha=0.4, linewidth=0, label="Within 3 %")
        ends = (0.1, 1.45)
        edges = ([end + sign * MACH_AIM for end in ends] for sign in (-1, 1))
        machs.fill_between(ends, *edges, color=STEEL, alpha=0.4, linewidth=0, label="Within 0.05")
        for label, held_out in GROUPS.items():
            group, size = fit.group(held_out), 20 if held_out else 7
            flow_errors = [100 * each.flow_error for each in group]
            flows.scatter(
                [each.cell.flow for each in group], flow_errors, size, BLUE if held_out else GREY, label=label
            )
            for choked in (False, True):
                pairs = [
                    (mach, each.model.stages[index].mach)
                    for each in group
                    for index, mach in enumerate(each.cell.machs)
                    if each.cell.is_choked(index) == choked
                ]
                if pairs:
                    colour, words = (ORANGE if choked else BLUE) if held_out else GREY, label + ", choked" * choked
                    machs.scatter(*zip(*pairs, strict=True), size, colour, marker="x" if choked else "o", label=words)
        flows.set(title="Flow", xscale="log", xlabel="CFD flow per cell, kg/s", ylabel="Error of the 1-D model, %")
        machs.set(title="Mach number of each stage", xlabel="CFD", ylabel="1-D model")
        flows.margins(y=0.2)
        flows.legend(loc="upper left", ncols=3, columnspacing=1, handletextpad=0.4)
        machs.legend(loc="upper left")
        return as_png(figure)
