"""Many measurements as one: campaigns, surveys and tables of levels."""
