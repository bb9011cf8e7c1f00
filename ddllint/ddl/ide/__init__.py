"""DDL's editor features, in offsets and plain records. Nothing here knows the protocol."""
