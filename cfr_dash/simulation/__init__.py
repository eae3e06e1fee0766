"""Epidemics whose true fatality rate is known."""
