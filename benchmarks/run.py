"""Runs the benchmarks on one core: python benchmarks/run.py CORPORA [PARTS] [--output FILE]"""

import json
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

PARTS = (
    "bundled",
    "conll2000",
    "raw_text",
    "classes",
    "senses",
    "parsing",
    "roles",
    "blocks",
    "calibration",
    "compatibility",
    "meanings",
    "entities",
    "coreference",
    "events",
    "knowledge",
    "whole",
    "release",
    "instructions",
    "startup",
    "installing",
    "streaming",
    "long_lines",
    "teacher",
    "distilling",
    "large_training",
)


def main(
    corpora: Path,
    parts: Annotated[list[str] | None, typer.Argument(help=", ".join(PARTS))] = None,
    output: Path | None = None,
) -> None:
    if unknown := set(parts or ()) - set(PARTS):
        raise typer.BadParameter(f"{unknown.pop()} is not one of {', '.join(PARTS)}")
    # Before numpy is imported, so that the peer's matrix products use one thread too.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", BLIS_NUM_THREADS="1")
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    # Some parts share their readers with the scripts.
    sys.path.append(str(Path(__file__).parent.parent))
    from harness import Corpora, Report

    report = Report()
    for part in parts or PARTS:
        import_module(part).run(Corpora(corpora), report)
    if output:
        output.parent.mkdir(parents=True, exist_ok=True)
        output.write_text(json.dumps(report.figures, indent=2) + "\n")


if __name__ == "__main__":
    typer.run(main)
