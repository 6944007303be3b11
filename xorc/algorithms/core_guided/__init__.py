"""For lopsided weights, under which the models with the fewest light literals carry nearly all of the count."""
