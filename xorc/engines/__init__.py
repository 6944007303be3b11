"""The ways to count, and the race between them."""
