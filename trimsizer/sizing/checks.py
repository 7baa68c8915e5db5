"""The limits that a design must meet, and what would mend each one that it misses."""

import math
from collections.abc import Iterator

from trimsizer.case.schema import LimitsSection
from trimsizer.design import Check, NoiseRecord, PipingRecord, PointRecord
from trimsizer_geometry import Trim

Finding = tuple[Check, str]  # with the mend, for when it fails


def at_most(name: str, value: float, limit: float, point: str | None = None, unit: str = "") -> Check:
    return Check(name=name, value=value, limit=limit, passed=value <= limit, unit=unit, point=point)


def trim_findings(trim: Trim, limits: LimitsSection) -> Iterator[Finding]:
    if "max_stages" in limits.model_fields_set:
        yield (
            at_most("stages", trim.stages, limits.max_stages),
            f"The trim has {trim.stages} stages, and limits.max_stages allows {limits.max_stages}.",
        )
    if limits.inner_diameter:
        yield (
            at_most("inner_diameter", trim.inner_diameter, limits.inner_diameter, unit="m"),
            f"The cage bore is {trim.inner_diameter * 1e3:.1f} mm, and limits.inner_diameter allows"
            f" {limits.inner_diameter * 1e3:g} mm.",
        )


def flow_findings(point: PointRecord, limits: LimitsSection, open_end: float | None) -> Iterator[Finding]:
    if duty := point.duty_kg_s:
        flow = point.mass_flow_kg_s
        yield (
            Check(
                name="flow",
                value=flow,
                limit=duty,
                passed=flow >= duty,
                unit="kg/s",
                bound="at least",
                point=point.name,
            ),
            f"The trim passes {flow:.4g} kg/s of the {duty:.4g} kg/s asked for. It needs about"
            f" {math.ceil(100 * (duty / flow - 1))} % more holes.",
        )
    number, fastest = max(enumerate(point.stages, 1), key=lambda item: item[1].mach)
    yield (
        at_most("mach", fastest.mach, limits.mach, point.name),
        f"Stage {number} runs at Mach {fastest.mach:.3f}, over the limit of {limits.mach:g}."
        " More stages, or a more even share of the drop, would slow it.",
    )
    choked = [str(number) for number, stage in enumerate(point.stages, 1) if stage.choked]
    yield (
        at_most("choked_stages", len(choked), 0, point.name),
        f"{'Stages' if len(choked) > 1 else 'Stage'} {', '.join(choked)} {'are' if len(choked) > 1 else 'is'}"
        " choked. More stages, or smaller bores ahead of a choked one, would take some of its drop.",
    )
    if open_end is not None:
        ratio = point.stages[-1].inlet_pressure_pa / point.outlet_pressure_pa
        yield (
            at_most("last_stage_ratio", ratio, open_end / point.outlet_pressure_pa, point.name),
            f"The last stage takes a pressure ratio of {ratio:.3g}, which chokes the rows nearest the outlet."
            " The stages ahead of it must take more of the drop.",
        )
    if point.cage_mach is not None:
        yield (
            at_most("cage_mach", point.cage_mach, limits.mach, point.name),
            f"This flow needs Mach {point.cage_mach:.2f} in the cage bore. Use more cells around and fewer rows.",
        )


def noise_findings(point: PointRecord, piping: PipingRecord, limits: LimitsSection) -> Iterator[Finding]:
    noise = point.noise
    assert noise is not None
    if limits.outlet_mach:
        needed = math.ceil(1e3 * piping.outlet_diameter_m * math.sqrt(noise.outlet_mach / limits.outlet_mach))
        yield (
            at_most("outlet_mach", noise.outlet_mach, limits.outlet_mach, point.name),
            f"The outlet runs at Mach {noise.outlet_mach:.2f}. To meet limits.outlet_mach, make"
            f" valve.outlet_diameter at least {needed} mm.",
        )
    if limits.noise:
        mend = f"The noise is {noise.total_dba - limits.noise:.1f} dB over limits.noise."
        if noise.trim_dba > limits.noise:
            mend += (
                f" The trim alone makes {noise.trim_dba:.1f} dBA: smaller last-stage holes, more stages (a lower"
                " limits.mach) or a thicker pipe wall would lower that."
            )
        elif not noise.outlet_dominates:
            mend += " A wider outlet or a thicker pipe wall would mend that."
        yield at_most("noise", noise.total_dba, limits.noise, point.name, "dBA"), mend


def outlet_advice(noise: NoiseRecord, piping: PipingRecord) -> str:
    """For an outlet that is louder than the trim."""
    advice = (
        f"The outlet, not the trim, sets the noise: {piping.outlet_diameter_m * 1e3:.4g} mm at Mach"
        f" {noise.outlet_mach:.2f} makes {noise.expander_dba:.1f} dBA, and the trim {noise.trim_dba:.1f} dBA."
        " More stages would not quieten it."
    )
    options = [
        f"{option.outlet_diameter_m * 1e3:.4g} mm"
        f"{' (with a pipe to match)' if option.pipe_inner_diameter_m > piping.pipe_inner_diameter_m else ''}"
        f" gives {option.total_dba:.1f} dBA"
        for option in noise.outlet_options
    ]
    return f"{advice} A wider outlet would: {'; '.join(options)}." if options else advice
