"""Editor features, through the interface that every language has."""
