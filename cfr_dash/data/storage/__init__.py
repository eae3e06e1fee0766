"""What is kept on disk: the cache, uploads, and slow results."""
