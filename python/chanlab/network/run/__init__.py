"""Runs a network between its nodes' files, pipes, sockets and radios."""
