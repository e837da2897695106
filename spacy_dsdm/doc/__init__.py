"""What a Doc stores, and the getters. No other code leans on spaCy's internals."""
