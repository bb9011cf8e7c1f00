"""The error that ends a run with a message and status 2."""


class UsageError(Exception):
    """Wrong arguments, a bad config, or a file of ddllint's own that cannot be used."""
