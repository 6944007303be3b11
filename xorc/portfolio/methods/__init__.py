"""One thin file for each method: when it is worth a turn, and what its algorithm has found."""
