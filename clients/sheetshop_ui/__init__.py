"""The planner's web page."""
