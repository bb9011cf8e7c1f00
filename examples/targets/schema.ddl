// What the program that reads build.ddl expects of it.

struct Target { text file; };
