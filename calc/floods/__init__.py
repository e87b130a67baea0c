"""Hydrographs and design floods."""
