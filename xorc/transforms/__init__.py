"""The passes. Each is a pure function from Formula to Formula."""
