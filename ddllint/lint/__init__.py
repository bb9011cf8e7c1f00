"""Rules, plugins and findings, for any language. Knows nothing of DDL."""
