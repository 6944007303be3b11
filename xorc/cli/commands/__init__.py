"""One file for each command: parse its flags, call the library, print."""
