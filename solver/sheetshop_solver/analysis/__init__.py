"""What can be said of an instance or a schedule without a search."""
