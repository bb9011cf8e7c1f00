"""Joins the workspace, the engine and the rules into one check. The CLI and the server share it."""
