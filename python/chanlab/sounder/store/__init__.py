"""The folder of a stored sounding."""
