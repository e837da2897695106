"""Builds the Cython kernel. Everything else is declared in pyproject.toml."""

import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# The -fno flags let the compiler vectorise without reordering arithmetic, and contraction is
# off, so that a seed gives the same weights on every processor.
GCC_FLAGS = ["-O3", "-g0", "-fno-math-errno", "-fno-trapping-math", "-ffp-contract=off"]

extensions = [
    Extension(
        f"spacy_dsdm.kernels.{source.stem}",
        [source.as_posix()],
        include_dirs=[source.parent.as_posix()],
        extra_compile_args=["/O2"] if sys.platform == "win32" else GCC_FLAGS,
    )
    for source in sorted(Path("spacy_dsdm/kernels").glob("*.pyx"))
]

setup(
    ext_modules=cythonize(
        extensions,
        build_dir="build/cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": False,
            "wraparound": False,
            "cdivision": True,
            "initializedcheck": False,
            "auto_pickle": False,
        },
    ),
    options={"build_ext": {"parallel": 2}},
)
