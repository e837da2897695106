"""Corpora of any size, as the training loop reads them."""
