"""Rates and delays from individual records."""
