"""The spaCy-facing layer: Doc in, Doc out."""
