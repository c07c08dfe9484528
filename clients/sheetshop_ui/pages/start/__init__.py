"""The first page: from the planner's files to a run."""
