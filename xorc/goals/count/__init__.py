"""The count of a whole formula."""
