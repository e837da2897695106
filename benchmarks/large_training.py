"""Training the parser from shards on disk: its time and memory as the corpus grows. Linux only.

The trees are the bundled parser's own, since only the cost is measured.
"""

import os
import sys
import tempfile
from itertools import chain, zip_longest
from pathlib import Path

from distilling import documents, first_words
from harness import Corpora, Report
from spacy.tokens import DocBin
from spacy.util import minibatch

import spacy_dsdm

SIZES = (1_000_000, 5_000_000)
TEXTS_PER_SHARD = 40


def write_shards(corpora: Corpora, folder: Path) -> list[tuple[Path, int]]:
    nlp = spacy_dsdm.load(enable=["tagger", "parser"])
    nlp.get_pipe("dsdm_parser").beam_width = 1  # type: ignore[attr-defined]
    genres = ("encyclopedia", "news-briefs", "textbook", "government", "science")
    mixed = chain.from_iterable(zip_longest(*(documents(corpora, genre) for genre in genres)))
    texts = first_words(list(filter(None, mixed)), SIZES[-1])
    shards = []
    for number, docs in enumerate(minibatch(nlp.pipe(texts), TEXTS_PER_SHARD)):
        DocBin(docs=docs).to_disk(path := folder / f"{number:05}.spacy")
        shards.append((path, sum(map(len, docs))))
    return shards


def run(corpora: Corpora, report: Report) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder, times = Path(scratch), []
        waiting, n_tokens = write_shards(corpora, folder), 0
        (corpus := folder / "corpus").mkdir()
        for size in SIZES:
            while waiting and n_tokens < size:
                path, length = waiting.pop(0)
                path.rename(corpus / path.name)
                n_tokens += length
            command = ["train", "parser", str(corpus), str(folder / "out"), "--epochs", "1"]
            arguments = [sys.executable, "-m", "spacy_dsdm", *command]
            _, status, usage = os.wait4(os.posix_spawn(sys.executable, arguments, os.environ), 0)
            if status:
                raise SystemExit("Training failed.")
            times.append(1e6 * (usage.ru_utime + usage.ru_stime) / n_tokens)
            name = f"Training the parser for an epoch on {n_tokens:,} tokens"
            report.add(f"{name}: µs a token", times[-1])
            report.add(f"{name}: GB at peak", usage.ru_maxrss / 1e6)
        report.add(
            "Training the parser: time a token, the larger against the smaller", times[1] / times[0]
        )
