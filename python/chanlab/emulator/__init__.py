"""Runs a scenario on the engine."""
