"""How a command line is read: its units and ranges, its help, and what is said of a slip."""
