"""Write the OpenFOAM case for a problem. Only numbers, and no text from the user, go into it."""

from pathlib import Path
from typing import Any

from foamlib import FoamFieldFile, FoamFile

from trimsizer_geometry.meshing import TrimMesh
from trimsizer_solvers.cfd.perfect_gas import PRANDTL
from trimsizer_solvers.cfd.problem import Fields, Problem, bounds, inlet_state, source_state
from trimsizer_solvers.cfd.start import one_dimensional_start
from trimsizer_solvers.openfoam.poly_mesh import ARCH, patch_type, write_poly_mesh
from trimsizer_solvers.openfoam.recipes import STANDALONE, Recipe, schemes, solution


def write_case(problem: Problem, mesh: TrimMesh, start: Fields, recipe: Recipe, ranks: int, folder: Path) -> None:
    write_poly_mesh(mesh, folder / "constant" / "polyMesh")
    for name in ("system", "0"):
        (folder / name).mkdir()
    write_settings(problem, recipe, ranks, folder)
    permeable = _permeable_faces(problem, mesh, start) if "source" in mesh.faces.boundaries else {}
    for name, (dimensions, values, *boundaries) in _fields(problem, mesh, start).items():
        with FoamFieldFile(folder / "0" / name) as field:
            field["FoamFile"] = {
                "version": 2.0,
                "format": "binary",
                "arch": ARCH,
                "class": "volVectorField" if name == "U" else "volScalarField",
                "object": name,
            }
            field.dimensions = [*dimensions, 0, 0, 0]
            field.internal_field = values
            named = dict(zip(("inlet", "outlet", "wall"), boundaries, strict=True))
            named |= permeable.get(name, {})
            field.boundary_field = {
                name: named.get(name) or {"type": patch_type(name)} for name in mesh.faces.boundaries
            }
    (folder / "case.foam").touch()  # what ParaView opens


def write_standalone_case(problem: Problem, mesh: TrimMesh, folder: Path) -> None:
    """Write a case that `rhoPimpleFoam` can run unchanged."""
    write_case(problem, mesh, one_dimensional_start(problem, mesh), STANDALONE, 2, folder)


def write_settings(problem: Problem, recipe: Recipe, ranks: int, folder: Path) -> None:
    for name, entries in _dictionaries(problem, recipe, ranks).items():
        (folder / name).unlink(missing_ok=True)
        with FoamFile(folder / name) as file:
            for key, entry in entries.items():
                file[key] = entry


def _dictionaries(problem: Problem, recipe: Recipe, ranks: int) -> dict[str, dict[str, Any]]:
    gas = problem.gas
    _, _, coldest, hottest = bounds(problem.conditions)
    return {
        "system/controlDict": {
            "application": recipe.application,
            "startFrom": "latestTime",
            "startTime": 0,
            "stopAt": "endTime",
            "endTime": recipe.iterations,
            "deltaT": 1,
            "writeControl": "timeStep",
            "writeInterval": recipe.interval,
            "writeFormat": "binary",
            "writePrecision": 12,
            "writeCompression": False,
            "runTimeModifiable": False,
        },
        "system/fvSchemes": schemes(recipe),
        "system/fvSolution": solution(recipe, problem),
        # Slices along the flow. Debian's build has no Scotch.
        "system/decomposeParDict": {"numberOfSubdomains": ranks, "method": "simple", "coeffs": {"n": [ranks, 1, 1]}},
        "constant/fvOptions": {
            "bounds": {"type": "limitTemperature", "selectionMode": "all", "min": coldest, "max": hottest}
        },
        "constant/turbulenceProperties": {
            "simulationType": "RAS",
            "RAS": {"RASModel": "kOmegaSST", "turbulence": True},
        },
        "constant/thermophysicalProperties": {
            "thermoType": {
                "type": "hePsiThermo",
                "mixture": "pureMixture",
                "transport": "const",
                "thermo": "hConst",
                "equationOfState": "perfectGas",
                "specie": "specie",
                "energy": "sensibleEnthalpy",
            },
            "mixture": {
                "specie": {"molWeight": 1e3 * gas.molar_mass},
                "thermodynamics": {"Cp": gas.cp, "Hf": 0},
                "transport": {"mu": gas.viscosity, "Pr": PRANDTL},
            },
            "dpdt": False,  # local time steps are not physical time
        },
    }


def _fields(problem: Problem, mesh: TrimMesh, start: Fields) -> dict[str, tuple[Any, ...]]:
    """Each field's powers of kg, m, s and K; its values; and its inlet, outlet and wall."""
    conditions, gamma = problem.conditions, problem.gas.gamma
    p1, t1, p2 = conditions.inlet_pressure, conditions.inlet_temperature, conditions.outlet_pressure
    speed, k, omega = inlet_state(problem, mesh)
    leaving = mesh.cells_on("outlet")
    level, calculated = {"type": "zeroGradient"}, _patch("calculated", 0.0)

    def backflow(value: Any) -> dict[str, Any]:
        return _patch("inletOutlet", value, inletValue=value)

    return {
        "p": (
            (1, -1, -2, 0),
            start.pressure,
            _patch("totalPressure", p1, p0=p1, psi="thermo:psi", gamma=gamma),
            _patch("fixedValue", p2),
            level,
        ),
        "T": ((0, 0, 0, 1), start.temperature, _patch("totalTemperature", t1, T0=t1, gamma=gamma), backflow(t1), level),
        "U": (
            (0, 1, -1, 0),
            start.velocity,
            _patch("pressureInletOutletVelocity", [speed, 0.0, 0.0]),
            _patch("inletOutlet", start.velocity[leaving], inletValue=[0.0, 0.0, 0.0]),
            {"type": "noSlip"},
        ),
        "k": ((0, 2, -2, 0), start.k, _patch("fixedValue", k), backflow(k), _patch("kqRWallFunction", k)),
        "omega": (
            (0, 0, -1, 0),
            start.omega,
            _patch("fixedValue", omega),
            backflow(omega),
            _patch("omegaWallFunction", omega),
        ),
        "nut": ((0, 2, -1, 0), 0.0, calculated, calculated, _patch("nutUSpaldingWallFunction", 0.0)),
        "alphat": ((1, -1, -1, 0), 0.0, calculated, calculated, _patch("compressible::alphatWallFunction", 0.0)),
    }


def _permeable_faces(problem: Problem, mesh: TrimMesh, start: Fields) -> dict[str, dict[str, dict[str, Any]]]:
    """Each field's conditions where a short sector passes the flow of its skipped rows."""
    t1, flow = problem.conditions.inlet_temperature, problem.skipped.mass_flow
    _, k, omega = source_state(problem, mesh)
    level, calculated = {"type": "zeroGradient"}, _patch("calculated", 0.0)
    taken, given = (start.velocity[mesh.cells_on(name)] for name in ("sink", "source"))
    conditions = {
        "p": (level, level),
        "T": (level, _patch("totalTemperature", t1, T0=t1, gamma=problem.gas.gamma)),
        "U": (
            _patch("flowRateOutletVelocity", taken, massFlowRate=flow),
            _patch("flowRateInletVelocity", given, massFlowRate=flow),
        ),
        "k": (level, _patch("fixedValue", k)),
        "omega": (level, _patch("fixedValue", omega)),
        "nut": (calculated, calculated),
        "alphat": (calculated, calculated),
    }
    return {name: {"sink": sink, "source": source} for name, (sink, source) in conditions.items()}


def _patch(kind: str, value: Any, **entries: Any) -> dict[str, Any]:
    """foamlib does not know that p0 and T0 are fields, which need the word `uniform`."""
    fields: dict[str, Any] = {key: ("uniform", entries[key]) for key in ("p0", "T0") if key in entries}
    return {"type": kind, **entries, **fields, "value": value}
