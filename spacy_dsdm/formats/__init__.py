"""A file for each format of texts, corpora and outputs."""
