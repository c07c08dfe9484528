"""What outlasts a page: the connection, the data folder, the planner's files and the runs that are watched."""
