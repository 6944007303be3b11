"""The loop that gives methods their turns, what they know so far, and what they cost. See docs/tour.md."""
