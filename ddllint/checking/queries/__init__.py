"""Loads or checks roots to answer a question of `why` or of the graph's page."""
