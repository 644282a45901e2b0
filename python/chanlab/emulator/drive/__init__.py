"""Changes to a channel or a network while it runs, and what is seen of it."""
