"""Instructions a token, counted by Valgrind: a figure that a busy machine does not move."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections import deque
from pathlib import Path

from harness import Corpora, Report
from whole import MAKERS, WAYS, newswire

# Valgrind is some fifty times slower, and the peer does ten times the work.
N_TEXTS = {"ours": 100, "peer": 12}
RUNS = (("paragraphs", "pipe"), ("sentences", "call"))


def control(option: str) -> None:
    subprocess.run(["callgrind_control", option, str(os.getpid())], check=True, capture_output=True)


def work(corpora: Corpora, who: str) -> None:
    """Under Valgrind, which writes a numbered file of counts for each run."""
    nlp, texts = MAKERS[who](), newswire(corpora, 0)
    for size, way in RUNS:
        own = texts[size][: N_TEXTS[who]]
        print(sum(map(len, WAYS[way](nlp, own))))
        control("--instr=on")
        deque(WAYS[way](nlp, own), 0)
        control("--dump")
        control("--instr=off")


def run(corpora: Corpora, report: Report) -> None:
    if not shutil.which("valgrind"):
        print("Instructions are not counted: that needs Valgrind.")
        return
    for who in MAKERS:
        with tempfile.TemporaryDirectory() as folder:
            options = "--tool=callgrind", "--instr-atstart=no", f"--callgrind-out-file={folder}/out"
            command = ["valgrind", *options, sys.executable, __file__, str(corpora.root), who]
            sizes = subprocess.run(command, check=True, capture_output=True).stdout.split()
            for number, ((size, way), n_tokens) in enumerate(zip(RUNS, sizes, strict=True), 1):
                counts = Path(folder, f"out.{number}").read_text()
                (total,) = re.findall(r"^totals: (\d+)", counts, re.MULTILINE)
                name = f"Thousands of instructions a token, {size} by {way}: {who}"
                report.add(name, int(total) / int(n_tokens) / 1000)


if __name__ == "__main__":
    work(Corpora(Path(sys.argv[1])), sys.argv[2])
