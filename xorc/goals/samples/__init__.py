"""Samples of the models."""
