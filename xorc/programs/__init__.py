"""From a program to a Formula, with its public inputs bound."""
