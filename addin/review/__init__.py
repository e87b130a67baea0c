"""The reviewer's workbook: a run's main steps again, in Excel's own formulas, beside Riada's values."""
