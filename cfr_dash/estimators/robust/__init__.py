"""Rates for small places, which borrow strength from all others."""
