"""A class for each driver, and what is known of the devices."""
