"""CFR Dashboard: case fatality rates with confidence bands, and warnings when they mislead."""

__version__ = "0.1.0"
