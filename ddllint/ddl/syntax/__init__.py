"""Text to tokens to a tree, for one DDL file. Knows no names and no other file."""
