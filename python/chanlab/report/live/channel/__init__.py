"""The Channel Panel: a running channel's true gains and levels, and its controls."""
