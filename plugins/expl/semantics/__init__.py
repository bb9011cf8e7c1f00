"""Name resolution, type checking and flow analysis. Each error found is recorded as a `Problem`."""
