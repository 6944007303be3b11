"""Bit-vectors that fold constants, and know their range, their inputs and their values in a few runs."""
