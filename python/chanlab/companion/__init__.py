"""What GNU Radio Companion asks about our blocks, and how it is started."""
