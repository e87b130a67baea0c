"""Flood frequency: distributions, estimators, plotting positions, tests and intervals."""
