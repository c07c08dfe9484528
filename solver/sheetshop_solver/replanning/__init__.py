"""Planning again, when a plan is in force."""
