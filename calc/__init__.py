"""Hydrology on arrays. Nothing here knows a cell, a file, a language or a terminal."""

__version__ = "1.0.0"
