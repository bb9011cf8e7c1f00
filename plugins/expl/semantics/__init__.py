"""Names, types and paths. Whatever is wrong with them is recorded as a `Problem`."""
