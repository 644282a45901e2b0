"""The native engine and blocks, with their arguments in SI units."""
