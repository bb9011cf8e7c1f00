struct Route { text path; int timeout = ?Timeout; Route *fallback; };

int workers = connections / 8;
int connections = workers * 8;

Route[] routes = { { "/", 30, routes+3 }, { "/health" } };
