"""Checks of someone else's table of design floods."""
