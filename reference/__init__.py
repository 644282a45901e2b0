"""Makes the reference pages and the JSON Schema from the code. `scripts/reference` runs it."""
