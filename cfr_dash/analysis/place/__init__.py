"""One place: its estimates, its headline, and the reasons to doubt it."""
