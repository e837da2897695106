"""What the benchmarks share: the data, the peer pipeline, timing and reporting."""

import gc
import importlib
import runpy
import time
from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import spacy
from spacy.language import Language
from spacy.tokens import Doc
from spacy.vocab import Vocab

import spacy_dsdm

PEER = "en_core_web_sm"
INSTALL_PEER = Path(__file__).parent.parent / "scripts" / "install_peer.py"


@dataclass
class Corpora:
    root: Path

    def read(self, path: str, words: Path | None = None) -> list[Doc]:
        return spacy_dsdm.read_corpus(self.root / path, spacy.blank("en").vocab, words=words)

    def propbank(self, split: str) -> list[Doc]:
        words = self.root / f"UD_English-EWT/en_ewt-ud-{split}.conllu"
        return self.read("propbank-release/data/google/ewt", words)

    def conll2000(self, split: str) -> list[Doc]:
        return self.read(f"conll2000.zip/conll2000/{split}.txt")

    def ewt(self, split: str) -> list[Doc]:
        return self.read(f"UD_English-EWT/en_ewt-ud-{split}.conllu")


@dataclass
class Report:
    figures: dict[str, float] = field(default_factory=dict)

    def add(self, name: str, value: float) -> None:
        self.figures[name] = round(value, 3)
        print(f"{name:<76}{value:>10.2f}", flush=True)


def peer_name() -> str:
    if not spacy.util.is_package(PEER):
        runpy.run_path(str(INSTALL_PEER), run_name="__main__")
        importlib.invalidate_caches()
    return PEER


def new_pipeline(*components: str, vocab: Vocab | bool = True) -> Language:
    nlp = spacy.blank("en", vocab=vocab)
    for component in components:
        nlp.add_pipe(f"dsdm_{component}")
    return nlp


def calibration_error(outcomes: Iterable[tuple[float, bool]]) -> float:
    """Expected calibration error, in ten equal bins, of confidences and whether each was right."""
    confidences, correct = np.array(list(outcomes)).T
    bins = np.minimum(9, (confidences * 10).astype(int))
    return float(np.abs(np.bincount(bins, confidences - correct)).sum() / len(correct))


def pipe_seconds(nlp: Language, inputs: Sequence[str | Doc]) -> float:
    return seconds(lambda: deque(nlp.pipe(inputs), 0))


def seconds(job: Callable[[], object]) -> float:
    # Frozen, the corpora held in memory do not slow the garbage collector during the job.
    gc.collect()
    gc.freeze()
    started = time.perf_counter()
    job()
    elapsed = time.perf_counter() - started
    gc.unfreeze()
    return elapsed


def best_seconds(jobs: Mapping[str, Callable[[], float]], rounds: int) -> dict[str, float]:
    """Each job's best time. They take turns, so that a busy spell slows them all alike."""
    times = [{name: job() for name, job in jobs.items()} for _ in range(rounds)]
    return {name: min(one_round[name] for one_round in times) for name in jobs}
