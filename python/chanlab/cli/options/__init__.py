"""Groups of arguments that several commands share."""
