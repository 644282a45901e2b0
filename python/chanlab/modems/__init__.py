"""Reference and user modems, and their error rates."""
