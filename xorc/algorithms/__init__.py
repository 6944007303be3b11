"""The algorithms that count and sample. None of them knows the portfolio that chooses among them."""
