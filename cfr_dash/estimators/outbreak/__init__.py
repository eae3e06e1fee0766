"""A young outbreak: one rate and the delay to death, estimated together."""
