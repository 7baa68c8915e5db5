"""The strength of round perforated plates."""

from trimsizer.design import PlateRecord
from trimsizer.rating.strength import POISSON, ligament_efficiency
from trimsizer_geometry.trims import Real, Trims, by_stage

PLATE_FACTOR = 3 * (3 + POISSON) / 32  # of a simply supported round plate under an even load (Timoshenko)


def plate_stress(drop: Real, diameter: Real, thickness: Real, efficiency: Real) -> Real:
    """σ = 0.309 Δp (D/t)²/η, by bending at the centre.

    >>> round(plate_stress(1e6, 0.2, 0.01, 0.5) / 1e6, 1)
    247.5
    """
    return PLATE_FACTOR * drop * (diameter / thickness) ** 2 / efficiency


def unit_stress(trims: Trims, span: Real) -> Real:
    """The stress in each plate for a drop of 1 Pa."""
    return plate_stress(1.0, by_stage(span), trims.walls, ligament_efficiency(trims.holes, trims.spacings))


def plate_record(trim: Trims, stage: int, span: float, drop: float, allowable_stress: float) -> PlateRecord:
    return PlateRecord(
        holes=round(trim.hole_count / trim.thinning[stage]),
        hole_diameter_m=trim.holes[stage],
        thickness_m=trim.walls[stage],
        diameter_m=span,
        spacing_m=trim.gaps[stage] if stage < trim.stages - 1 else None,
        pressure_drop_pa=drop,
        ligament_efficiency=ligament_efficiency(trim.holes[stage], trim.spacings[stage]),
        stress_pa=drop * unit_stress(trim, span)[stage],
        allowable_stress_pa=allowable_stress,
    )
