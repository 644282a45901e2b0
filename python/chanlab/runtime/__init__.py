"""Long tasks: the pool of workers, its journal, progress, and other people's programs."""
