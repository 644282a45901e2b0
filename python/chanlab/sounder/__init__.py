"""The one path from received samples to snapshots to figures."""
