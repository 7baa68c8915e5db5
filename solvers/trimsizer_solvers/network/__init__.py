"""The whole valve in one dimension: the feed, rows of holes in parallel, the collector, the outlet and the pipe."""
