"""All places together, under a robust model: the smooth one, or the paper's."""
