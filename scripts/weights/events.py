"""Derives what each governing word implies, and trains the table of events' confidences."""

import csv
import gzip
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import fmean

import numpy as np
import typer
from spacy.language import Language
from spacy.tokens import Doc, Span

import spacy_dsdm
from scripts.corpora.frame_files import Roleset, read_rolesets
from scripts.weights.datasets import N_HELD_OUT, SILVER, list_shards
from scripts.weights.students import save
from spacy_dsdm.engine.batch import EVERY_LAYER, Batch
from spacy_dsdm.engine.running import supply
from spacy_dsdm.models.training import SequenceTrainingSet, TrainingLoop
from spacy_dsdm.tasks.copies import gold_words
from spacy_dsdm.tasks.events import confidence
from spacy_dsdm.tasks.events.frames import read_frames
from spacy_dsdm.tasks.events.labels import FACT
from spacy_dsdm.tasks.events.model import EventModel
from spacy_dsdm.tasks.events.status import (
    ASKS,
    BELIEVES,
    CONSTRUCTIONS,
    DOUBTS,
    FOLLOWS,
    FROM,
    GERUND,
    NOUN,
    OBJECT_TO,
    PLANS,
    PRESUPPOSES,
    REPORTS,
    REVERSES,
    THAT,
    TO,
    Standing,
    StatusFinder,
)
from spacy_dsdm.tasks.events.task import EventExtraction
from spacy_dsdm.tasks.layers import ROLES_KEY, SPACES
from spacy_dsdm.tasks.need import Need
from spacy_dsdm.tasks.parse_view import PARSE_NEEDS, Parse
from spacy_dsdm.tasks.roles.frames import CORE_ROLES

Table = dict[str, dict[str, str]]
INFINITIVES = (TO, OBJECT_TO)
# An implication, its constructions, and its words: by their VerbNet classes, or else by how
# PropBank's definitions begin. A later row wins.
CLASSES = (
    (REPORTS, (THAT,), r"37\.[1-478]|37\.10", "say"),
    (BELIEVES, (THAT,), r"29\.[59]", "think|believe"),
    (FOLLOWS, (*INFINITIVES, GERUND), r"55\.[1-4]|74|59|72", "cause|begin|start|continue"),
    (
        PLANS,
        (*INFINITIVES, GERUND, NOUN),
        r"32\.[12]|6[12]|37\.13",
        "plan|intend|want|hope|propose|promise|expect",
    ),
    (PLANS, (THAT,), r"32\.[12]|62", "hope|wish|expect"),
    (ASKS, (OBJECT_TO, GERUND, NOUN), r"58|60|37\.9", "request|demand|recommend"),
    (
        DOUBTS,
        (THAT, GERUND),
        r"37\.1\.2",
        "doubt|wonder|suspect|fear|risk|(not |un|dis)(believe|sure|certain)",
    ),
    (
        REVERSES,
        (*INFINITIVES, GERUND, FROM, NOUN),
        r"52|6[79]|75|77\.2",
        "not|fail|refuse|forget|neglect|reject|turn down|deny|prevent|forbid|avoid|cancel",
    ),
    (REVERSES, (FROM,), r"55\.[46]", "stop|keep|block|bar|discourage|dissuade|protect|save"),
)
DENIAL = re.compile(r"\b(deny|denial|untrue|not true|false|refute|disprove|dispute)\b")
FRAMES = {
    "NP Ved that S": THAT, "NP was Ved that S": THAT, "NP Ved to VP[+eventive]": TO,
    "NP Ved NP to VP[+eventive]": OBJECT_TO, "NP was Ved to VP[+eventive]": OBJECT_TO,
}  # fmt: skip
# MegaVeridicality's normalised rating is one for both polarities. So it shows what is presupposed
# or only pretended; and an implicative verb, whose answers flip, shows as a poor fit.
FACTIVE, FEIGNED, POOR_FIT = 1.0, -2.6, -0.8
# UDS-IH2's mean rating under a governor that is itself a fact, once it has so many examples.
LEAST_EXAMPLES, HAPPENED, DID_NOT = 3, 1.0, -0.9


def from_propbank(rolesets: list[Roleset]) -> Table:
    table: Table = {name: {} for name in CONSTRUCTIONS}
    for implication, constructions, classes, words in CLASSES:
        for roleset in rolesets:
            is_linked = any(re.search(rf"-({classes})\b", name) for name in roleset.verbnet[:1])
            is_first = roleset.name.endswith((".01", ".02"))
            if is_linked or re.match(rf"(to )?({words})\b", roleset.definition.lower()):
                lemmas = {alias.lower() for alias, _ in roleset.aliases if alias.isalpha()}
                # Any verb may have an object, so only a verb's main senses speak for that.
                for name in (one for one in constructions if is_first or one not in (NOUN, GERUND)):
                    table[name].update(dict.fromkeys(lemmas, implication))
    for roleset in rolesets:
        if DENIAL.search(" ".join([roleset.name, roleset.definition]).lower()):
            for name in (THAT, GERUND):
                table[name].update(
                    {alias: REVERSES for alias, _ in roleset.aliases if alias.isalpha()}
                )
    return table


def add_megaveridicality(table: Table, path: Path) -> None:
    ratings = defaultdict(list)
    for row in csv.DictReader(
        gzip.decompress(path.read_bytes()).decode().splitlines(), delimiter="\t"
    ):
        if row["frame"] in FRAMES and row["verb"].isalpha():
            pair = float(row["veridicalitynorm"]), float(row["veridicalitylike"])
            ratings[FRAMES[row["frame"]], row["verb"]].append(pair)
    for (construction, verb), own in ratings.items():
        rating, fit = map(fmean, zip(*own, strict=True))
        known = table[construction].get(verb)
        if rating > FACTIVE and (construction == THAT or not known):
            table[construction][verb] = PRESUPPOSES
        elif rating < FEIGNED and not known:
            table[construction][verb] = DOUBTS
        elif construction == THAT or (fit < POOR_FIT and rating > -0.5):
            table[construction].setdefault(verb, REPORTS if construction == THAT else FOLLOWS)


def read_ratings(nlp: Language, path: Path) -> tuple[list[Doc], list[dict[int, float]]]:
    """UDS-IH2's sentences, parsed, and each one's ratings by token."""
    rows = list(map(json.loads, gzip.decompress(path.read_bytes()).splitlines()))
    words = (row["text"].split() for row in rows)
    docs = (Doc(nlp.vocab, own, sent_starts=[1] + [-1] * (len(own) - 1)) for own in words)
    return list(nlp.pipe(docs)), [
        {one["span1"][0]: one["label"] for one in row["targets"]} for row in rows
    ]


def read_parse(docs: list[Doc], *needs: Need) -> tuple[Batch, Parse]:
    batch = Batch(docs, (*EVERY_LAYER, SPACES), skip_markup=True)
    supply(EventExtraction(), batch, (*PARSE_NEEDS, *needs))
    return batch, Parse(batch)


class RecordingFinder(StatusFinder):
    """Notes the governor and the construction that each word's status came from."""

    def __init__(self, parse: Parse, table: Table) -> None:
        super().__init__(parse, table)
        self.governors: dict[int, tuple[str, int]] = {}

    def _imply(self, word: int, construction: str, above: Standing, usual: str = "") -> str:
        if above.status == FACT:
            self.governors[word] = construction, self._parse.heads[word]
        return super()._imply(word, construction, above, usual)


def add_ratings(table: Table, docs: list[Doc], ratings: list[dict[int, float]]) -> None:
    batch, parse = read_parse(docs)
    finder, found = RecordingFinder(parse, table), defaultdict(list)
    for offset, rated in zip(batch.offsets, ratings, strict=False):
        for token, rating in rated.items():
            word = min(int(batch.positions.searchsorted(offset + token)), len(parse.words) - 1)
            standing = finder.of(word)
            if word in finder.governors and standing.status == standing.setting:
                construction, governor = finder.governors[word]
                lemma = parse.lemmas[governor]
                found[construction, lemma].append(rating)
                found[construction, f"{lemma} {parse.tags[governor]}"] += [rating] * (
                    parse.tags[governor] == "VBD"
                )
    for (construction, lemma), own in found.items():
        known = table[construction].get(lemma.split()[0])
        if len(own) < LEAST_EXAMPLES * (1 + (" " in lemma or known in (PLANS, ASKS))):
            continue
        if construction == THAT and known in (PLANS, DOUBTS) and fmean(own) > 0:
            table[THAT][lemma] = BELIEVES
        # What is said is a fact on its source's word, however little raters trust that.
        if fmean(own) > HAPPENED and construction != THAT and known != PRESUPPOSES:
            table[construction][lemma] = FOLLOWS
            for other in CONSTRUCTIONS if known == REVERSES else ():
                if table[other].get(lemma) == REVERSES:
                    del table[other][lemma]
        elif fmean(own) < DID_NOT and construction != THAT and known not in (PLANS, ASKS, REVERSES):
            table[construction][lemma] = {OBJECT_TO: ASKS, GERUND: DOUBTS, FROM: REVERSES}.get(
                construction, PLANS
            )


def judge(nlp: Language, gold: Iterable[Doc]) -> Iterator[tuple[Doc, list[bool]]]:
    """Each Doc as the pipeline annotates its words, and whether each of its frames is right."""

    def summary(frame: spacy_dsdm.Frame) -> tuple[object, ...]:
        core = {(span.label_, span.root.i) for span in frame if span.label_ in CORE_ROLES}
        return frame.predicate.start, frame.roleset, frozenset(core)

    for reference in gold:
        doc = nlp(gold_words(nlp.vocab, reference))
        # The heads of both sides' arguments are those of our tree.
        own = doc.copy()
        own.spans[ROLES_KEY] = [
            Span(own, s.start, s.end, s.label_, kb_id=s.kb_id_)
            for s in reference.spans.get(ROLES_KEY, ())
        ]
        right = set(map(summary, own._.frames))
        yield doc, [summary(frame) in right for frame in doc._.frames]


def main(corpora: Path, folder: Path, output: Path, first_unseen: int = 0) -> None:
    """first_unseen: from which of the teacher's shards on the role labeller has not learned."""
    nlp = spacy_dsdm.load(enable=["tagger", "parser", "srl"])
    table = from_propbank(read_rolesets(corpora / "propbank-frames.tar.gz"))
    add_megaveridicality(
        table, corpora / "events/megaveridicality/mega-veridicality-v2.1-normalized.tsv.gz"
    )
    add_ratings(table, *read_ratings(nlp, corpora / "events/uds-ih2/train.jsonl.gz"))
    nlp.get_pipe("dsdm_srl").predicates = ["verb", "noun"]  # type: ignore[attr-defined]
    shards = list_shards(folder / SILVER)
    unseen = shards[:N_HELD_OUT] + (shards[first_unseen:][:8] if first_unseen else [])
    gold = [doc for shard in unseen for doc in shard.read(nlp.vocab)]
    docs, verdicts = zip(*judge(nlp, gold), strict=True)
    batch, parse = read_parse(list(docs), Need(ROLES_KEY, from_docs=True))
    model, is_right = confidence.new_model(), np.concatenate(verdicts).astype(np.int32)
    TrainingLoop(4).run(
        [
            SequenceTrainingSet(
                model, confidence.extract_features(parse, read_frames(batch)), is_right
            )
        ]
    )
    print(f"{is_right.mean():.1%} of {len(is_right):,} frames agree with the teacher's")
    save(
        "events",
        EventModel({name: dict(sorted(own.items())) for name, own in table.items()}, model),
        output / "events.dsdm",
    )


if __name__ == "__main__":
    typer.run(main)
