"""When each task starts and ends, and what that costs."""
