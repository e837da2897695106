"""Trains the encoder and its heads, with PyTorch."""
