"""The sockets at which a running session takes requests, and their client."""
