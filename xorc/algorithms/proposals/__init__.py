"""Proposal distributions for rejection sampling, and the check of their draws. See docs/proposals.md."""
