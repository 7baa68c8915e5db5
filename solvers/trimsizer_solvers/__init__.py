"""Gas properties, and the solvers that find the flow through a trim."""
