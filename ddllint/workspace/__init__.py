"""Everything that touches the disk: config, discovery, includes, preludes and the cache."""
