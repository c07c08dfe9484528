"""One module for each command, with a `run(arguments) -> exit status`."""
