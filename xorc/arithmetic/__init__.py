"""Whole numbers, fractions and weights of any size, and their digits."""
