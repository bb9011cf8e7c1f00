"""Draws and exports graphs: annotates one, folds it to a readable size, lays it out and writes it."""
