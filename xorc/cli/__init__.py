"""The command line: one thin file for each command. Nothing else prints or exits."""
