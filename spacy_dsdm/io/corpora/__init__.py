"""One reader for each corpus format, over one layer that handles archives and encodings."""
