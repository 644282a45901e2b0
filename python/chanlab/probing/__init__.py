"""What describes a sounding: its probes, its set-up and its snapshots."""
