"""Where each measurement was made, and the path loss along the way."""
