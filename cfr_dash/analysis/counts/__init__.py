"""A place's counts, prepared for the methods."""
