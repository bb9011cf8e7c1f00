"""Everything that knows DDL. It is registered as a language plugin, as ExpL is."""
