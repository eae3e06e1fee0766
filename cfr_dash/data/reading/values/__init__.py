"""From cells to dates, numbers and outcomes."""
