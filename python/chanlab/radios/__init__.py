"""The ends of a live stream, with one file for each kind."""
