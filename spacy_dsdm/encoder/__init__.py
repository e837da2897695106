"""The context encoder: its weights, its forward pass and its heads. It needs no PyTorch."""
