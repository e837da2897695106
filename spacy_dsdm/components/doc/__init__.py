"""What is stored on a Doc: keys, span groups, getters and realigning."""
