"""Coreference: chains of the mentions that stand for one thing."""
