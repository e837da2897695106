"""How prediction time grows with the number of classes, for DSDM and for the HMM."""

from functools import partial

import numpy as np
import spacy
from harness import Corpora, Report, best_seconds, seconds
from spacy.tokens import Doc

from spacy_dsdm.engine.batch import Batch
from spacy_dsdm.models.catalogue import ARCHITECTURES
from spacy_dsdm.models.interface import ModelSpec
from spacy_dsdm.models.lattices import Lattice

CLASS_COUNTS = (3, 10, 30, 100, 300)
N_WORDS, SENTENCE_LENGTH = 10_000, 25
TEMPLATES = ("word[-1]", "word[0]", "word[1]")


def decode(lattices: list[Lattice]) -> None:
    for lattice in lattices:
        lattice.best(lattice.scores)


def run(_: Corpora, report: Report) -> None:
    """On random words and classes: the time does not depend on what they are."""
    random = np.random.default_rng(0)
    words = [f"w{chr(97 + i % 26)}{chr(97 + i // 26)}" for i in random.integers(0, 500, N_WORDS)]
    starts = [i % SENTENCE_LENGTH == 0 for i in range(N_WORDS)]
    sequences = Batch([Doc(spacy.blank("xx").vocab, words, sent_starts=starts)]).words
    for name in ("dsdm", "counted", "hmm"):
        times = []
        for n_classes in CLASS_COUNTS:
            model = ARCHITECTURES[name]().create(ModelSpec(n_classes, False, TEMPLATES))
            model.update(sequences, random.integers(0, n_classes, N_WORDS, np.int32))
            lattices = [model.lattice(block) for _, block in sequences.blocks(1024)]
            jobs = {
                "decoding": partial(seconds, partial(decode, lattices)),
                "scoring and decoding": partial(seconds, partial(model.predict, sequences)),
            }
            times.append(best_seconds(jobs, 3))
            for job, elapsed in times[-1].items():
                report.add(
                    f"{name}, {n_classes} classes: {job}, ns a word", 1e9 * elapsed / N_WORDS
                )
        for job in times[0]:
            power = np.polyfit(np.log(CLASS_COUNTS[2:]), np.log([t[job] for t in times[2:]]), 1)[0]
            report.add(f"{name}: {job} grows from 30 classes as their number to the power", power)
