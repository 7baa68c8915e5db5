"""Everything that is drawn from a `Design`: the run folder, its report and the terminal summary."""
