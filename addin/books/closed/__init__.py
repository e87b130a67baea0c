"""A workbook on disk, patched part by part: whatever need not change stays byte for byte."""

from addin.books.closed.book import BookInMemory, ClosedBook

__all__ = ["BookInMemory", "ClosedBook"]
