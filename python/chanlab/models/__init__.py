"""Scenarios, spectra and probes, as plain NumPy."""
