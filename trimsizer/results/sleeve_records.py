"""The strength of each sleeve or plate, as modelled."""

from trimsizer.case.materials import TRIM_MATERIALS
from trimsizer.case.model import Case
from trimsizer.design import MaterialRecord, PlateRecord, SleeveRecord
from trimsizer.sizing.constraints.strength import Load, loads
from trimsizer.sizing.evaluate import Evaluation
from trimsizer.sizing.shutoff import ShutOff
from trimsizer.sizing.sleeves import PROOF_FACTOR, plates, sleeves


def material_record(case: Case) -> MaterialRecord:
    name = case.trim_material
    material, drop = TRIM_MATERIALS[name], ShutOff.of(case).drop
    if case.given.limits.stress:
        grade = material.grade if case.given.trim.material else "a steel of the given allowable stress"
        return MaterialRecord(
            name=case.given.trim.material or "", grade=grade, source="limits.stress", shutoff_drop_pa=drop
        )
    return MaterialRecord(name=name, grade=material.grade, source=material.source, shutoff_drop_pa=drop)


def sleeve_records(evaluation: Evaluation) -> list[SleeveRecord]:
    trim, records = evaluation.trim, []
    *at_duties, at_shutoff = loads(evaluation.nominal)
    for stage, sleeve in enumerate(sleeves(trim) if trim.shape == "cylindrical" else ()):
        drops, steel, point = _worst(at_duties, stage)
        factors = (
            sleeve.collapse_pressure(each.steel.modulus) / each.drops[stage] for each in (*at_duties, at_shutoff)
        )
        is_inward = trim.direction == "inward"
        records.append(
            SleeveRecord(
                point=point or "",
                inner_diameter_m=sleeve.inner_diameter,
                outer_diameter_m=sleeve.outer_diameter,
                pressure_drop_pa=drops[stage],
                ligament_efficiency=sleeve.efficiency,
                stress_pa=sleeve.stress(drops[stage]),
                allowable_stress_pa=steel.allowable_stress,
                yield_pressure_pa=PROOF_FACTOR * steel.allowable_stress / sleeve.stress(1.0),
                blocked_stress_pa=sleeve.stress(max(ShutOff.of(evaluation.case).drop, drops[stage])),
                shutoff_stress_pa=sleeve.stress(at_shutoff.drops[stage]),
                collapse_pressure_pa=sleeve.collapse_pressure(steel.modulus) if is_inward else None,
                collapse_factor=min(factors) if is_inward else None,
            )
        )
    return records


def plate_records(evaluation: Evaluation) -> list[PlateRecord]:
    trim, records, every_load = evaluation.trim, [], loads(evaluation.nominal)
    span = evaluation.valve.piping.pipe_inner_diameter_m
    for stage, plate in enumerate(plates(trim, span) if trim.shape == "planar" else ()):
        drops, steel, _ = _worst(every_load, stage)
        records.append(
            PlateRecord(
                holes=trim.stage_holes[stage],
                hole_diameter_m=trim.bores[stage],
                thickness_m=plate.thickness,
                diameter_m=plate.diameter,
                spacing_m=trim.gap_after(stage) if stage < trim.stages - 1 else None,
                pressure_drop_pa=drops[stage],
                ligament_efficiency=plate.efficiency,
                stress_pa=plate.stress(drops[stage]),
                allowable_stress_pa=steel.allowable_stress,
            )
        )
    return records


def _worst(among: list[Load], stage: int) -> Load:
    """The load case that stresses this stage most, relative to its allowable stress."""
    return max(among, key=lambda load: load.drops[stage] / load.steel.allowable_stress)
