"""The plates after the valve, the noise along the pipe, and the ways to meet a noise limit."""

from collections.abc import Iterator

from trimsizer.design import Design, PointRecord
from trimsizer.report.design import downstream_words, headline, option_words, run_plots, words
from trimsizer.report.layout.document import Block, Cell, Heading, Paragraph, Picture, Table, fixed, per_cent
from trimsizer.report.layout.units import Units


def plates(design: Design, units: Units) -> Iterator[Block]:
    if not (records := design.downstream_plates):
        return
    length = units.length
    yield Heading("The plates after the valve")
    titles = "From the valve", "Hole Ø", "Pitch", "Thickness", "Pipe bore", "Pipe wall"
    rows: list[list[Cell]] = [
        [
            *(number, each.holes, length(each.position_m or 0), length(each.hole_diameter_m)),
            *(length(size or 0) for size in (each.pitch_m, each.thickness_m, each.diameter_m, each.pipe_wall_m)),
        ]
        for number, each in enumerate(records, 1)
    ]
    yield Table(["Plate", "Holes", *(f"{title}, {length.label}" for title in titles)], rows, sheet="Plates")
    pressure = units.pressure
    for point in headline.detailed_points(design):
        rows = [
            [
                *(number, pressure(each.inlet_pressure_pa, 3), pressure(each.outlet_pressure_pa, 3)),
                *(fixed(value, 3) for value in (each.mach, each.jet_mach, each.discharge_coefficient)),
                words.choking_mark("yes", design) if each.choked else "no",
            ]
            for number, each in enumerate(point.plates, 1)
        ]
        header = [words.titled("Plate", design, point), f"Upstream, {pressure.label}", f"Downstream, {pressure.label}"]
        yield Table([*header, "Mach", "Jet Mach", "Cd", "Choked"], rows, sheet="Plates")


def noise(design: Design, point: PointRecord, units: Units) -> Iterator[Block]:
    """The part of a point's noise that follows the valve."""
    assert point.noise
    if run := point.noise.run:
        length, limit = units.length, headline.noise_limit(design)
        if point.plates:
            yield Picture(
                "Pressure and noise along the pipe",
                lambda: run_plots.run_plot(point, design.downstream_plates, limit, units),
            )
        rows: list[list[Cell]] = [
            [
                *(each.name.capitalize(), length(each.inner_diameter_m), length(each.wall_m)),
                *(units.pressure(each.pressure_pa, 2), fixed(each.mach, 2), fixed(each.insertion_loss_db, 1)),
                max(each.sources_dba, key=each.sources_dba.__getitem__),
                fixed(each.total_dba, 1),
            ]
            for each in run.lengths
        ]
        header = [
            "Length of pipe",
            f"Bore, {length.label}",
            f"Wall, {length.label}",
            f"Pressure, {units.pressure.label}",
        ]
        header += ["Mach", "Insertion loss, dB", "Loudest source", "At 1 m, dBA"]
        yield Table(header, rows, words=(0, 6), sheet="Noise")
        rows = [
            [each.name.capitalize(), fixed(each.sound_power_db, 1), fixed(each.level_dba, 1)] for each in run.sources
        ]
        place = words.place(point.noise, units)
        yield Table(["Source", "Sound power, dB", f"At {place}, dBA"], rows, sheet="Noise")
        if point.noise.vent_db is not None:
            yield Paragraph(f"By API 521, a plain valve would make {point.noise.vent_db:.1f} dB there, unweighted.")
    if point.fatigue:
        yield Paragraph(f"Acoustic fatigue of the pipe. {downstream_words.fatigue(point.fatigue)}")


def ways(design: Design, units: Units) -> Iterator[Block]:
    if not design.ways:
        return
    length = units.length
    yield Heading("Ways to meet the noise limit")
    yield Paragraph("Each of these changes to the installation was sized, and meets every limit.")
    rows: list[list[Cell]] = [
        [
            each.label,
            each.title.capitalize() + (" (unconfirmed figures)" if each.is_unconfirmed else ""),
            option_words.listed_body(each) or "–",
            *(len(each.trim.bores_m), each.trim.total_holes, length(each.trim.outer_diameter_m)),
            *(sum(each.plate_holes), length(each.piping.outlet_diameter_m), length(each.piping.pipe_wall_m)),
            *(fixed(each.total_dba, 1), option_words.as_settings(each.keys)),
        ]
        for each in design.ways
    ]
    header = ["Valve", "With", "Body", "Stages", "Holes", f"Cage, {length.label}", "Holes in plates"]
    header += [f"Outlet, {length.label}", f"Wall, {length.label}", "Noise, dBA", "What to specify"]
    yield Table(header, rows, words=(0, 1, 2, 10), sheet="Alternatives")
    yield Paragraph(option_words.how_to_select(design.ways[0].label), quiet=True, is_printed=False)


def solved_plates(design: Design, units: Units) -> Iterator[Block]:
    study = design.verification.plates if design.verification else None
    if not study:
        return
    yield Heading("The plates in CFD")
    yield Paragraph(
        f"{study.solver} solved the planar cell of each plate, between the pressures that the 1-D model gives it at"
        f" {study.point}. With the plates adjusted to those cells, the valve discharges against"
        f" {units.pressure(study.valve_outlet_pressure_pa, 3)} {units.absolute}."
    )
    rows: list[list[Cell]] = [
        [
            *(number, each.cells, each.iterations, per_cent(each.flow_ratio - 1, sign="+")),
            *(fixed(each.stage.mach, 3), fixed(each.modelled_mach, 3)),
        ]
        for number, each in enumerate(study.plates, 1)
    ]
    yield Table(
        ["Plate", "Cells", "Iterations", "Flow, CFD over 1-D, %", "Mach, CFD", "Mach, 1-D"], rows, sheet="Plates"
    )
