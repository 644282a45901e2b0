"""Scenarios that imitate what was measured."""
