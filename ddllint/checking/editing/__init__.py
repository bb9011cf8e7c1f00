"""Works out the new content of files, in memory: fixes, suppression comments and migrations."""
