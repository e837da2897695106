class Settings:
    """Holds attributes for `Component.__setstate__`."""
