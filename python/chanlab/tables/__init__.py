"""Tables and arrays in any file, whatever they mean."""
