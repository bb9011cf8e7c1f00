"""Source text, limits, errors and other small pieces that every layer uses."""
