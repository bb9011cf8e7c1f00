"""Rename: `renaming` has `sites` find what must change, and `verification` check that nothing else would.

Each refuses by raising `UsageError` with the reason.
"""
