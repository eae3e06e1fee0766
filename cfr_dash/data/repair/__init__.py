"""From reports as they came to daily counts."""
