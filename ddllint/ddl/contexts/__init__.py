"""The map of DDL roots: what each includes, its preludes and virtual folders, and their alternatives."""
