"""Interferers, in samples."""
