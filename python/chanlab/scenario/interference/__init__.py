"""Signals other than the wanted one that reach the receiver."""
