"""The networkx graph of a program: building it, asking it, and drawing it. Does no I/O."""
