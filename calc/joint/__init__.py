"""Peak and volume together."""
