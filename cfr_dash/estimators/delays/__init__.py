"""The delay from confirmation to death: its distributions, and how sure one can be of it."""
