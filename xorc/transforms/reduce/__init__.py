"""The steps of `simplify`, one technique a file. Each changes a Draft in place and keeps its count."""
