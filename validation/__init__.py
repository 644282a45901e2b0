"""Theory beside measurement. scripts/validate draws the page, and the tests hold the bounds."""
