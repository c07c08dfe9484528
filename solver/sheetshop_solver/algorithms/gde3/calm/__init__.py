"""Searching from a plan in force: keeping it, buying gains with few changes, and quoting a date."""
