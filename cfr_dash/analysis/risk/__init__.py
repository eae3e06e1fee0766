"""Who is at risk: the rates of the groups within a place."""
