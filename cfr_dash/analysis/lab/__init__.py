"""Simulations that a user sets up."""
