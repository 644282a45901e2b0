"""Turns a scenario into the plain numbers that the engine takes."""
