"""The live display. A Feed remembers the stream, and a LiveView shows frames of it."""
