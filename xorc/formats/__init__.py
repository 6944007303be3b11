"""Front ends for feature models, networks, pseudo-Boolean formulas and circuits. A DIMACS file imports none of this."""
