"""A workbook on disk, patched part by part: whatever need not change stays byte for byte."""

from addin.books.closed.book import ClosedBook

__all__ = ["ClosedBook"]
