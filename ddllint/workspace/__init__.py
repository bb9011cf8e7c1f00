"""Which files there are, the config of each, their bytes, and the cache. It knows no language."""
