"""What the planner sees. Users' text goes in as an element's text or as a prop's value, and never as markup."""
