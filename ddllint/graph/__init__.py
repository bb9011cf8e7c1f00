"""The networkx graph of a program: building it, asking it, and narrowing it. Does no I/O."""
