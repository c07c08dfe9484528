"""What commands show and write: progress, results and files."""
