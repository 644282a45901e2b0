"""Runs the sounder on a radio, a socket or a recording in real time."""
