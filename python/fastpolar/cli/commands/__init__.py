"""A module for each command, named after it. Its function `command` does the work."""
