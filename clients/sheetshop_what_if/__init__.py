"""What if the shop were different? Ideas, each planned beside the plan in force, for the page and the command."""
