"""The share of the models that hold each literal, for all rows at once."""
