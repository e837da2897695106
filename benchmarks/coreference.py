"""Pronouns and chains, on OntoGUM, LitBank, GAP and WinoBias."""

import csv
import gzip
import re
from collections import Counter
from pathlib import Path

from harness import Corpora, Report
from spacy.language import Language
from spacy.tokens import Doc, Span

import spacy_dsdm

MARKED = re.compile(r"\[(.*?)\]")


def chain_at(doc: Doc, offset: int) -> list[Span]:
    return next((list(c) for c in doc._.chains if any(s.start_char == offset for s in c)), [])


def overlaps(chain: list[Span], start: int, text: str) -> bool:
    return any(s.start_char < start + len(text) and start < s.end_char for s in chain)


def score_gap(nlp: Language, path: Path) -> float:
    """F1 over both names: one is chosen if it is in the pronoun's chain."""
    lines = gzip.decompress(path.read_bytes()).decode().splitlines()
    rows, counts = (
        list(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)),
        Counter[tuple[bool, bool]](),
    )
    for row, doc in zip(rows, nlp.pipe(row["Text"] for row in rows), strict=True):
        chain = chain_at(doc, int(row["Pronoun-offset"]))
        for name in "AB":
            counts[
                overlaps(chain, int(row[f"{name}-offset"]), row[name]),
                row[f"{name}-coref"] == "TRUE",
            ] += 1
    return (
        2
        * counts[True, True]
        / (2 * counts[True, True] + counts[True, False] + counts[False, True])
    )


def score_winobias(nlp: Language, paths: list[Path]) -> float:
    """The share of pronouns that are in the right noun's chain."""
    verdicts = []
    for line in (
        line.partition(" ")[2] for path in paths for line in path.read_text().splitlines()
    ):
        noun, pronoun = list(MARKED.finditer(line))[:2]
        chain = chain_at(nlp(MARKED.sub(r"\1", line)), pronoun.start() - 2)
        verdicts.append(overlaps(chain, noun.start(), noun[1]))
    return sum(verdicts) / len(verdicts)


def run(corpora: Corpora, report: Report) -> None:
    nlp = spacy_dsdm.load(full=True, enable=["tagger", "parser", "ner", "coref"])
    for name, path in (
        ("OntoGUM", "ontogum/dev.conllu.gz"),
        ("LitBank", "litbank/dev.tar.gz/coref/conll"),
    ):
        scores = spacy_dsdm.evaluate(nlp, corpora.read(f"coreference/{path}"))
        for key in ("pronouns_p", "pronouns_r", "pronouns_f", "chains_f"):
            report.add(f"Coreference, {name} dev, given words: {key}", 100 * scores[key])
    folder = corpora.root / "coreference"
    report.add(
        "Coreference, GAP's validation file: F1",
        100 * score_gap(nlp, folder / "gap/gap-validation.tsv.gz"),
    )
    for half in ("pro", "anti"):
        share = score_winobias(nlp, sorted(folder.glob(f"winobias/{half}_*")))
        report.add(f"Coreference, WinoBias dev, {half}-stereotyped: resolved rightly", 100 * share)
