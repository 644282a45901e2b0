"""The ways to combine diversity branches, in the order of the engine's `combining`."""

METHODS = ("selection", "equal_gain", "maximal_ratio")
