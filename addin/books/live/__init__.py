"""A workbook that is open in Excel, unsaved edits included."""

from addin.books.live.book import LiveBook

__all__ = ["LiveBook"]
