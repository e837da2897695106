"""Builds the Cython kernel. Everything else is declared in pyproject.toml."""

import multiprocessing
import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# The -fno flags let the compiler vectorise without reordering arithmetic, and contraction is
# off, so that a seed gives the same weights on every processor.
GCC_FLAGS = ["-g0", "-fno-math-errno", "-fno-trapping-math", "-ffp-contract=off"]
# Only these have loops that need -O3 to be vectorised. It takes a third longer to compile.
VECTORISED = (
    "beam",
    "beam_trainer",
    "chains",
    "features",
    "forward",
    "posteriors",
    "table",
    "topics",
    "trainer",
)
# Cython's memory views, which would otherwise be most of every module.
SHARED = "spacy_dsdm.kernels.core.shared"
N_JOBS = min(8, os.cpu_count() or 1)


def extension(name: str, source: Path) -> Extension:
    level = "-O3" if source.stem in VECTORISED else "-O2"
    flags = ["/O2"] if sys.platform == "win32" else [level, *GCC_FLAGS]
    include = ["spacy_dsdm/kernels/core", "spacy_dsdm/kernels/encoder"]
    headers = [path.as_posix() for path in source.parent.glob("*.h")]
    return Extension(
        name, [source.as_posix()], include_dirs=include, depends=headers, extra_compile_args=flags
    )


sources = sorted(Path("spacy_dsdm").rglob("*.pyx"))
setup(
    ext_modules=cythonize(
        [
            extension(SHARED, Path(*SHARED.split(".")).with_suffix(".c")),
            *(extension(".".join(source.with_suffix("").parts), source) for source in sources),
        ],
        build_dir="build/cython",
        shared_utility_qualified_name=SHARED,
        # A worker that is not forked would run this file again.
        nthreads=N_JOBS if multiprocessing.get_start_method() == "fork" else 0,
        compiler_directives={
            "language_level": 3,
            "boundscheck": False,
            "wraparound": False,
            "cdivision": True,
            "initializedcheck": False,
            "auto_pickle": False,
            "binding": False,
        },
    ),
    options={"build_ext": {"parallel": N_JOBS}},
)
