"""Long tasks: the pool of workers, its journal, and progress."""
