"""Files, pipes, sockets and radios as the ends of a stream."""
