"""The `spacy-dsdm` command: a thin layer over the Python interface."""
