"""What `spacy_dsdm.NAME` offers, a file for each."""
