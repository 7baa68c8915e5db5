"""The fluids that a valve can throttle. Each is a `Fluid`: its network, its limits and its noise."""
