"""From a `Case` to a `Design`: find the trim, rate it, predict its noise and check its limits."""
