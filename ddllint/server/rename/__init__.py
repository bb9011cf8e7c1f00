"""Rename. `reach` finds what must change, `proof` shows that nothing else would, and `requests` answers.

Each refuses by raising `UsageError` with the reason.
"""
