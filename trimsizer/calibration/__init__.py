"""Fitting the 1-D model to another solver's results."""
