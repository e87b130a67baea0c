"""The add-in for Excel: what it is built from, and its installation."""
