"""Storage, outlets, routing and operation."""
