"""Cells and files into typed values."""
