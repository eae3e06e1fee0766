"""The rates of all places over one period, and which of them are too high."""
