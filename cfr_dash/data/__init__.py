"""Getting counts: downloads, the cache, users' files, and repairs."""
