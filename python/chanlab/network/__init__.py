"""Many radios on one emulated air: what a network file describes, and the engine that runs it."""
