"""Gas properties. `real` needs CoolProp, which takes seconds to load, so it is imported only where used."""

from trimsizer_solvers.gas.ideal import IdealGas
from trimsizer_solvers.gas.state import GAS_CONSTANT, Gas, GasError, GasState, Throttling

__all__ = ["GAS_CONSTANT", "Gas", "GasError", "GasState", "IdealGas", "Throttling"]
