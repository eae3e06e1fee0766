"""A validated query and a data set in, results out: the one path for the web and the CLI."""
