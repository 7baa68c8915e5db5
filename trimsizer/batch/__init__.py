"""Run many cases, on this machine or on a cluster.

A batch keeps all its state in its folder, so any process can resume it.
"""

DEFAULT_MAX_CASES = 20_000
MAX_WITH_REPORTS = 50  # cases; a larger batch on the 1-D model gets no reports unless they are asked for
