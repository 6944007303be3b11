"""The rows that sampling adds to the schedule of a count."""
