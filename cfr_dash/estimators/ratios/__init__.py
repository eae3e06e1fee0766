"""Deaths over cases, adjusted in various ways, and the bias that remains."""
