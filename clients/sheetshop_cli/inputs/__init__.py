"""From a command's arguments to what they name: a problem, options or a plan."""
