"""Drawers that give each model exactly its share, one technique a file."""
