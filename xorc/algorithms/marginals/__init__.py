"""The share of the models that hold each literal. docs/marginals.md has the methods."""
