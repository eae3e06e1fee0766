"""All places together, under the robust model."""
