"""Finds what ExpL allows, but the compiler of the operating-system course refuses."""
