"""The child process: an order in JSON on standard input, and the answer on the last line of standard output."""

import json
import sys

from trimsizer_geometry.cell import Cell
from trimsizer_geometry.shapes import trim_from_dict
from trimsizer_geometry.solid import NO_GMSH
from trimsizer_geometry.valve import Valve


def main() -> None:
    try:
        import gmsh
    except (ImportError, OSError) as error:
        print(error, file=sys.stderr)
        sys.exit(NO_GMSH)
    from trimsizer_geometry.solid.fluid import MM, cell_fluid

    order = json.load(sys.stdin)
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    sizes = order["dimensions"]
    trim = trim_from_dict(sizes["trim"])
    if order["kind"] == "cell":
        fluid = cell_fluid(Cell(trim), sizes["quarters"], sizes["baffles"])
    else:
        from trimsizer_geometry.solid.sector import sector_fluid  # it loads SciPy, which a cell does not need

        fluid = sector_fluid(Valve(**sizes | {"trim": trim}))
    if order["step"]:
        gmsh.model.occ.synchronize()
        gmsh.write(order["step"])
    print("\n" + json.dumps([gmsh.model.occ.getMass(3, fluid) / MM**3, gmsh.__version__]))


if __name__ == "__main__":
    main()
