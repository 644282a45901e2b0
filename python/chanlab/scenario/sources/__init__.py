"""The ways in which a scenario gets its paths."""
