"""Compares the working files with a git revision. A comparison is a check that sees both."""
