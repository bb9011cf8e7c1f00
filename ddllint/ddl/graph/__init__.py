"""Builds the networkx graphs of a DDL program's definitions and of its data."""
