"""Turns a graph into something to look at or to load: annotate, fold, lay out as a scene, write."""
