"""The delay axis of a sounding, settled in hindsight."""
