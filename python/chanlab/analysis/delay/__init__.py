"""The delay profile: its noise floor, its paths and its moments."""
