"""Makes more of the kinds of sentence that are rare in the labelled text."""
