"""The 1-D model of a gas in a chain of stages."""
