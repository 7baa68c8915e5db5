"""Design by CFD: the problems that stand for a valve, what their solutions teach the 1-D model, and the loop."""
