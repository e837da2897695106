"""Large inputs: memory while streaming, two processes beside one, and ten times the text.

Linux only. DSDM_BENCHMARK_SCALE=0.05 makes a quick trial, whose figures mean little.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from itertools import count, cycle, islice
from pathlib import Path

from harness import Corpora, Report, best_seconds, pipe_seconds

import spacy_dsdm

SCALE = float(os.environ.get("DSDM_BENCHMARK_SCALE", 1))
STREAMED_TOKENS = int(10_000_000 * SCALE)
LARGE_FILE_TOKENS = int(1_000_000 * SCALE)
SMALL_TEXT_WORDS = int(20_000 * SCALE)
ANNOTATE = [sys.executable, "-m", "spacy_dsdm", "annotate", "--quiet"]
NEW_WORDS_PER_TEXT = 5

# A text and its length in tokens.
Texts = list[tuple[str, int]]


def json_lines(texts: Texts, n_tokens: int) -> Iterator[str]:
    """The texts repeat, so each gains new words: a real corpus never stops bringing them."""
    numbers = count()
    for text, length in cycle(texts):
        if n_tokens <= 0:
            return
        new_words = (f"zorb{number}le" for number in islice(numbers, NEW_WORDS_PER_TEXT))
        yield json.dumps({"text": " ".join([text, *new_words])}) + "\n"
        n_tokens -= length + NEW_WORDS_PER_TEXT


def megabytes(pid: int, measure: str) -> float:
    found = re.search(rf"{measure}:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    assert found
    return int(found[1]) / 1024


def measure_memory(texts: Texts, report: Report) -> None:
    """Of the command, which runs `spacy_dsdm.load()` in memory zones. A pipe paces the writing."""
    command = [*ANNOTATE, "--input-format", "jsonl"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as process:
        assert process.stdin
        resident = []
        for line in json_lines(texts, STREAMED_TOKENS):
            process.stdin.write(line.encode())
            resident.append(megabytes(process.pid, "VmRSS"))
        peak = megabytes(process.pid, "VmHWM")
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    name, tenth = f"Streaming {STREAMED_TOKENS:,} tokens", len(resident) // 10
    report.add(f"{name}: most MB in the second tenth", max(resident[tenth : 2 * tenth]))
    report.add(f"{name}: most MB in the last tenth", max(resident[-tenth:]))
    report.add(f"{name}: peak MB", peak)


def measure_processes(texts: Texts, report: Report) -> None:
    """Whole commands, with their start-up, on every core."""

    def time_command(n_process: int) -> float:
        started = time.perf_counter()
        command = [*ANNOTATE, str(file), "--format", "jsonl", "--n-process", str(n_process)]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - started

    pinned = os.sched_getaffinity(0)
    os.sched_setaffinity(0, range(os.cpu_count() or 1))
    try:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "large.jsonl")
            file.write_text("".join(json_lines(texts, LARGE_FILE_TOKENS)))
            times = best_seconds({str(n): partial(time_command, n) for n in (1, 2)}, 1)
    finally:
        os.sched_setaffinity(0, pinned)
    name = f"A file of {LARGE_FILE_TOKENS:,} tokens to JSON Lines"
    report.add(f"{name}: one process, s", times["1"])
    report.add(f"{name}: two processes, s", times["2"])
    report.add(f"{name}: times as fast", times["1"] / times["2"])


def measure_scaling(texts: Texts, report: Report) -> None:
    words = (word for text, _ in cycle(texts) for word in text.split())
    small = list(islice(words, SMALL_TEXT_WORDS))
    docs = [" ".join(small[start : start + 200]) for start in range(0, len(small), 200)]
    unpunctuated = " ".join(re.findall(r"[A-Za-z]+", " ".join(small)))
    nlp = spacy_dsdm.load()
    nlp.max_length = 11 * len(unpunctuated)
    for name, once, tenfold in (
        ("as many Docs", docs, docs * 10),
        ("as one unpunctuated Doc", [unpunctuated], [" ".join([unpunctuated] * 10)]),
    ):
        pipe_seconds(nlp, once)
        inputs = {"once": once, "tenfold": tenfold}
        jobs = {size: partial(pipe_seconds, nlp, inputs[size]) for size in inputs}
        times = best_seconds(jobs, 3)
        report.add(f"Ten times the text, {name}: times the time", times["tenfold"] / times["once"])


def run(corpora: Corpora, report: Report) -> None:
    texts = [(doc.text, len(doc)) for doc in corpora.ewt("train")]
    measure_scaling(texts, report)
    measure_memory(texts, report)
    measure_processes(texts, report)
