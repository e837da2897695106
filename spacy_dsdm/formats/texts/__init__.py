"""Streams the texts to annotate: one file for each input format."""
