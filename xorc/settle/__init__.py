"""Split a formula, and count its small parts exactly."""
