"""A run's page: the live search, and then its plans."""
