"""Tasks that join several subjects."""
