"""What a user describes: a channel in SI units, apart from any sample rate."""
