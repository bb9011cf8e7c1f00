"""Matches the findings of a check against baselines, and finds the entries that are stale."""
