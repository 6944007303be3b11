"""Bucket elimination: exact in whole numbers, or as an upper bound by weighted mini-buckets."""
