"""Records with historical floods, perception thresholds and low outliers (Bulletin 17C)."""
