"""Rename: `sites` finds what must change, `verification` checks that nothing else would, `renaming` runs both.

Each refuses by raising `UsageError` with the reason.
"""
