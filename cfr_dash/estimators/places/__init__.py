"""The rates of many places over one period, each borrowing from the others."""
