"""What the pipes share: training, settings and stored weights."""
