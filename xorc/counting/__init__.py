"""Counting: the mathematics, the engines, and the processes that run them."""
