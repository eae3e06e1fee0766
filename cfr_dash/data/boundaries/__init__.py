"""Users' own boundaries: from a file, to the outlines of a data set's places."""
