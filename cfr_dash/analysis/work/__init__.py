"""Remembering results, and sharing the processor between clicks and slow work."""
