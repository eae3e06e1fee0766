"""Colours, curves and charts that several pages use."""
