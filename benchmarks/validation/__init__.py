"""The tables of docs/validation.md, one topic a module."""
