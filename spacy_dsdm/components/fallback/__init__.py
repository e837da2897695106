"""The sentences, tags or parse that a pipe fills in when a Doc lacks them."""
