"""Pictures and exports of a graph."""
