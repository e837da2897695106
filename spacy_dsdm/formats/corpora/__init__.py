"""One file a corpus format. `formats` registers them, and `common` has what they share."""
