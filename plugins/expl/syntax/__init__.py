"""Text to tokens to a tree with errors. It knows no types."""
