"""Estimate a count by population annealing. docs/estimates.md has the method and its proof."""
