"""Estimate a count by stochastic enumeration with thousands of paths. docs/estimates.md has the method."""
