"""Trains the bundled English parser and role labeller, in four steps that share a folder.

Each model learns from input as it will meet it: predicted by models that never saw that text.
"""

import gc
import random
from collections import Counter, deque
from dataclasses import replace
from pathlib import Path
from typing import Any

import spacy
import typer
from spacy.language import Language
from spacy.tokens import Doc, DocBin
from spacy.training import Example

from scripts.weights import variations
from scripts.weights.build_weights import (
    FOLDS,
    SENTENCES_PER_DOC,
    read_treebanks,
    save,
    split_by_document,
)
from spacy_dsdm import train
from spacy_dsdm.api.evaluate import starting_doc
from spacy_dsdm.components.doc.keys import ROLES_KEY
from spacy_dsdm.io.corpora.docbin import write_docbin
from spacy_dsdm.io.corpora.docs import build_docs
from spacy_dsdm.io.corpora.sentence import Sentence
from spacy_dsdm.roles.frames import CORE_ROLES, PREDICATE
from spacy_dsdm.roles.model import KINDS

VARIATIONS = {
    variations.lower_case: 0.12,
    variations.headline_case: 0.02,
    variations.upper_case: 0.02,
}
PARSER_MODEL: dict[str, Any] = {"update": "max_violation"}
PARSER_EPOCHS = 12
# The folds' parsers only have to err as the bundled one does, so they can be quicker to train.
FOLD_PARSER_MODEL = {"width": 4, "update": "max_violation"}
FOLD_EPOCHS = 4
# Each width makes other mistakes for the role labeller to learn from.
FOLD_WIDTHS = (4, 1)
# With the class for no role, the table's rows then take 32 bytes. The others are under 0.3%.
N_ROLE_CLASSES = 32
ROLE_MODEL = {"dropout": 0.2, "prune": 0.35, "temperature": 2.3}
ROLE_EPOCHS = 3

app = typer.Typer(add_completion=False)


def write_fold(examples: list[Example], folder: Path, name: str) -> None:
    write_docbin((doc for example in examples for doc in (example.x, example.y)), folder / name)


def read_fold(nlp: Language, folder: Path, name: str) -> list[Example]:
    docs = list(DocBin().from_disk(folder / name).get_docs(nlp.vocab))
    return list(map(Example, docs[::2], docs[1::2]))


def read_folds(folder: Path, stage: str) -> list[list[Example]]:
    nlp = spacy.blank("en")
    return [read_fold(nlp, folder, f"{stage}-{fold}.spacy") for fold in range(FOLDS)]


def others(folds: list[list[Example]], held_out: int | None = None) -> list[Example]:
    return [example for i, fold in enumerate(folds) if i != held_out for example in fold]


def make_examples(nlp: Language, sentences: list[Sentence], rng: random.Random) -> list[Example]:
    """Every sentence on its gold words; again if spaCy splits it otherwise; some in other cases."""

    def start(some: list[Sentence], given: str) -> list[Example]:
        bare = (replace(sentence, chunks=None, morphs=None) for sentence in some)
        docs: list[Doc] = list(
            build_docs(nlp.vocab, bare, SENTENCES_PER_DOC if given == "words" else 1)
        )
        return [Example(starting_doc(nlp, doc, given), doc) for doc in docs]

    varied = [
        new
        for vary, share in VARIATIONS.items()
        for s in sentences
        if rng.random() < share and (new := vary(s))
    ]
    retokenized = [
        example for example in start(sentences, "text") if len(example.x) != len(example.y)
    ]
    return [*start(sentences, "words"), *start(varied, "words"), *retokenized]


@app.command()
def tag(corpora: Path, lexicon: Path, folder: Path) -> None:
    nlp, rng = spacy.blank("en"), random.Random(0)
    folds = [make_examples(nlp, fold, rng) for fold in split_by_document(read_treebanks(corpora))]
    tagged = []
    for number, fold in enumerate(folds):
        tagger = train(
            "tagger", others(folds, number), lexicon=lexicon, epochs=FOLD_EPOCHS
        ).get_pipe("dsdm_tagger")
        tagged.append([Example(tagger(example.x.copy()), example.y) for example in fold])
    for number, fold in enumerate(tagged):
        write_fold(fold, folder, f"tagged-{number}.spacy")


@app.command()
def parser(folder: Path, output: Path) -> None:
    config = {"model": PARSER_MODEL, "tagger": "bundled"}
    save(
        train("parser", others(read_folds(folder, "tagged")), config=config, epochs=PARSER_EPOCHS),
        "parser",
        output,
    )


@app.command()
def parse(folder: Path) -> None:
    folds = read_folds(folder, "tagged")
    config = {"model": FOLD_PARSER_MODEL, "tagger": "bundled"}
    for number, fold in enumerate(folds):
        pipe: Any = train(
            "parser", others(folds, number), config=config, epochs=FOLD_EPOCHS
        ).get_pipe("dsdm_parser")
        for pipe.beam_width in FOLD_WIDTHS:
            parsed = [Example(pipe(example.x.copy()), example.y) for example in fold]
            write_fold(parsed, folder, f"parsed{pipe.beam_width}-{number}.spacy")


def keep_common_roles(references: list[Doc]) -> None:
    counts = Counter(span.label_ for doc in references for span in doc.spans[ROLES_KEY])
    kept = {PREDICATE, *CORE_ROLES}
    for role, _ in counts.most_common():
        if len(kept) < N_ROLE_CLASSES:
            kept.add(role)
    for doc in references:
        doc.spans[ROLES_KEY] = [span for span in doc.spans[ROLES_KEY] if span.label_ in kept]


def role_examples(folder: Path) -> list[Example]:
    """GUM has trees but no frames, so a first model, given those trees, supplies them."""
    first, *more = (others(read_folds(folder, f"parsed{width}")) for width in FOLD_WIDTHS)
    references = [example.y for example in first]
    labelled = [doc for doc in references if ROLES_KEY in doc.spans]
    keep_common_roles(labelled)
    teacher = train(
        "srl",
        [e for e in first if ROLES_KEY in e.y.spans],
        config={"predicates": list(KINDS)},
        epochs=ROLE_EPOCHS,
    )
    deque(teacher.pipe(doc for doc in references if ROLES_KEY not in doc.spans), 0)
    return [
        Example(e.x, doc)
        for copy in (first, *more)
        for e, doc in zip(copy, references, strict=True)
    ]


@app.command()
def roles(folder: Path, output: Path) -> None:
    save(
        train("srl", role_examples(folder), config={"model": ROLE_MODEL}, epochs=ROLE_EPOCHS),
        "srl",
        output,
    )


if __name__ == "__main__":
    gc.disable()  # Millions of long-lived objects, and no cycles worth collecting.
    app()
