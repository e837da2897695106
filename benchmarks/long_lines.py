"""Peak memory of `annotate` on a file of one line, beside the same text in paragraphs.

Linux only. DSDM_BENCHMARK_SCALE=0.1 makes a quick trial.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path

from harness import Corpora, Report
from streaming import SCALE

# Up to the limit for one text, the line is one record, which JSON Lines has most work to join.
CASES = ((5, "jsonl"), (50, "text"))
# One component leaves the least memory to hide the reader's in. Nor may PyTorch pad it, which
# spaCy imports if it is installed.
COMMAND = """
import atexit, sys
sys.modules["torch"] = None
from spacy_dsdm.cli.app import main
atexit.register(lambda: sys.stderr.write(open("/proc/self/status").read()))
main(["annotate", "--components", "tagger", *sys.argv[1:]])
"""


def paragraphs(texts: list[str], n_characters: float) -> Iterator[str]:
    for text in cycle(texts):
        if (n_characters := n_characters - len(text)) < 0:
            return
        yield text


def peak_megabytes(file: Path, *options: str) -> float:
    """A child's `ru_maxrss` starts from its parent's, so the command reports its own peak."""
    command = [sys.executable, "-c", COMMAND, str(file), *options]
    done = subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    return int(done.stderr.partition(b"VmHWM:")[2].split()[0]) / 1024


def measure(texts: list[str], megabytes: float, format: str, report: Report) -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "large.txt")
        file.write_text("\n\n".join(paragraphs(texts, megabytes * 1e6)), "utf-8")
        in_paragraphs = peak_megabytes(file, "--format", format, "--split", "paragraph")
        file.write_text(" ".join(paragraphs(texts, megabytes * 1e6)), "utf-8")
        on_one_line = peak_megabytes(file, "--format", format)
    name = f"{megabytes:g} MB to the {format} format"
    report.add(f"{name}: peak MB, in paragraphs", in_paragraphs)
    report.add(f"{name}: peak MB, on one line", on_one_line)
    report.add(f"{name}: times the memory", on_one_line / in_paragraphs)


def run(corpora: Corpora, report: Report) -> None:
    texts = [" ".join(doc.text.split()) for doc in corpora.ewt("train")]
    for megabytes, format in CASES:
        measure(texts, megabytes * SCALE, format, report)
