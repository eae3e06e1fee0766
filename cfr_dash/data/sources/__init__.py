"""Fetching a server's own data, and keeping it fresh."""
