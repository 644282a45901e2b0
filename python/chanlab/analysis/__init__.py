"""Statistics of measured channels, as plain NumPy."""
