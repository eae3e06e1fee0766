"""From a grid to reports, or to a line list's records."""
