"""From reports or records to a data set."""
