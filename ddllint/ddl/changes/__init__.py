"""What differs between two evaluated revisions of a DDL program. Knows nothing of git or the disk."""
