"""The fixed parts of the VBA. A package, so that a wheel holds them."""
