class TagSupplier:
    """Holds attributes for `Component.__setstate__`."""
