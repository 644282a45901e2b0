"""The GNU Radio blocks, with their arguments in SI units."""
