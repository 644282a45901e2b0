"""Runs the emulator between files, pipes, sockets and radios."""
