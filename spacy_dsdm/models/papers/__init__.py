"""The counted and Markov models, as the papers give them."""
