"""The first release's pickles name private modules that have since moved. Here those still are.

The pickles also hold their objects' attributes as they were. So a class that is named here keeps
its attributes, and gives any new one a default on the class, or makes it in `__setstate__`.
"""

from pathlib import Path


def old_folder(package: str) -> str:
    """For the end of a package's `__path__`, where Python looks for what it has not found."""
    return str(Path(__file__).parent.joinpath(*package.split(".")[1:]))
