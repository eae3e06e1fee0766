"""All days' rates at once, from the deaths that they imply together."""
