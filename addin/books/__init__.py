"""One interface to two kinds of workbook: closed on disk, and open in Excel."""
