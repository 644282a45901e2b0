"""Path loss and link budgets, with their fits and surveys."""
