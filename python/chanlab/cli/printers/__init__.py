"""What several commands print, while they run and at their end."""
