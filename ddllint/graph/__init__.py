"""Queries and views of a program's networkx graph, in any language. Does no I/O."""
