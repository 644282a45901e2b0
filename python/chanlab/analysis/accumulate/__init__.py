"""From a stream of snapshots to sums, in memory that does not grow."""
