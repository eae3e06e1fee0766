"""A line list's rows as people: who is a case, what became of them, and when."""
