"""Chains of mentions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice, pairwise
from typing import Any

import numpy as np
from spacy.tokens import Doc

from ...errors import CorpusError, DsdmError
from ...lang import ENGLISH
from ...models.fitted import Dsdm
from ...models.statistics import CorpusStatistics
from ..copies import gold_words
from ..gold import Gold
from ..layers import MENTIONS_KEY, Layers
from ..need import Need
from ..parse_view import PARSE_NEEDS, Parse
from ..quotations import Quotations
from ..task import Measures, TrainableTask
from .candidates import PAIR_COLUMNS, CandidateFinder, Question
from .chains import Linker, best_mention
from .gold import CHAINS_KEY, answer, is_partial, label_mentions
from .mentions import Mention, find_mentions
from .model import AntecedentTrainingSet, Resolver, stack_rows

# The choices are few and the corpora small, so it learns gently and without a margin.
RANKER = Dsdm(learn_rate=0.08, margin=0, temperature=1.2, dropout=0.25, skip_markup=True)


def check_probability(value: Any) -> float:
    if not isinstance(value, int | float | np.floating) or not 0 <= value <= 1:
        raise DsdmError(f"The threshold must be a number from 0 to 1; received {value!r}.")
    return float(value)


@dataclass
class Survey:
    """A batch's texts, each with its mentions and their questions."""

    parse: Parse
    quotations: Quotations
    texts: list[tuple[list[Mention], list[Question]]] = field(default_factory=list)

    @classmethod
    def of(cls, resolver: Resolver, layers: Layers) -> "Survey":
        parse = Parse(layers)
        reading = cls(parse, Quotations(parse))
        for begin, end in pairwise(parse.text_bounds):
            mentions = find_mentions(parse, resolver.lexicon, begin, end)
            reading.texts.append(
                (mentions, list(CandidateFinder(parse, reading.quotations, mentions).questions()))
            )
        return reading


@dataclass(frozen=True, kw_only=True)
class Coreference(TrainableTask[Resolver]):
    name, weights_type = "coref", Resolver
    gives = (MENTIONS_KEY,)
    learns = f"doc.spans[{CHAINS_KEY!r}]"
    measures = Measures(
        {**{measure: f"pronouns_{measure}" for measure in "fpr"}, "chains_f": "chains_f"},
        agreement=("pronouns_f",),
        unit="Docs",
    )
    models, columns = ("dsdm",), PAIR_COLUMNS
    checks = {"threshold": check_probability}  # noqa: RUF012

    threshold: float = 0.5

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.lang != ENGLISH:
            raise DsdmError(
                f"dsdm_coref is for English, but this pipeline's language is {self.lang!r}."
            )

    def needs(self, weights: Resolver) -> Sequence[Need]:
        return PARSE_NEEDS

    def predict(self, weights: Resolver, layers: Layers) -> None:
        reading, rows = Survey.of(weights, layers), []
        shares = iter(weights.probabilities([one for _, own in reading.texts for one in own]))
        for mentions, questions in reading.texts:
            linker = Linker(reading.parse, mentions, self.threshold)
            linker.link([(one, list(islice(shares, len(one.rows)))) for one in questions])
            for number, members in enumerate(linker.chains(reading.quotations)):
                best = best_mention([mention for mention, _ in members])
                name = reading.parse.text(best.first, best.last) if best else ""
                rows += [
                    (one.first, one.last, one.kind, name, str(number), own) for one, own in members
                ]
        layers.give_spans(MENTIONS_KEY, sorted(rows))

    def is_annotated(self, reference: Doc) -> bool:
        return bool(reference.spans.get(CHAINS_KEY))

    def pair_up(self, pairs: list[tuple[Doc, Doc]]) -> list[tuple[Doc, Doc]]:
        """It learns on predicted trees and entities, as it will meet those."""
        return [(gold_words(doc.vocab, doc) if doc is gold else doc, gold) for doc, gold in pairs]

    def count(self, gold: Gold, statistics: CorpusStatistics) -> None:
        statistics.add("Docs", {"chains": sum(map(self.is_annotated, gold.references))})

    def create(self, statistics: CorpusStatistics, **options: Any) -> Resolver:
        """options: nouns, a NounLexicon in place of the bundled one."""
        if not statistics["Docs"]["chains"]:
            raise CorpusError(
                f"{self.component!r} cannot be trained: the corpus has no chains. It needs "
                "CoNLL-2012's "
                f"last column, CoNLL-U with Entity=, or spans in doc.spans[{CHAINS_KEY!r}]."
            )
        assert isinstance(self.model, Dsdm)
        lexicon = options.get("nouns") or self.bundled().lexicon
        return Resolver(RANKER if self.model == Dsdm() else self.model, lexicon)

    def training_sets(self, weights: Resolver, gold: Gold) -> list[AntecedentTrainingSet]:
        gold.supply(PARSE_NEEDS)
        answers = list(_answers(Survey.of(weights, gold.layers), gold))
        is_right = np.array(list(chain.from_iterable(own for _, own in answers)), np.int32)
        return [
            AntecedentTrainingSet(weights, *stack_rows([one for one, _ in answers]), is_right - 1)
        ]


def _answers(reading: Survey, gold: Gold) -> Iterator[tuple[Question, list[bool]]]:
    firsts, lasts, offset = gold.first_words().tolist(), gold.last_words().tolist(), 0
    for doc, (mentions, questions) in zip(gold.references, reading.texts, strict=True):
        if group := doc.spans.get(CHAINS_KEY):
            spans = [
                (firsts[offset + s.start], lasts[offset + s.end - 1], s.label_)
                for s in group
                if len(s)
            ]
            chains = label_mentions(
                reading.parse, mentions, [s for s in spans if 0 <= s[0] <= s[1]]
            )
            partial = is_partial(doc)
            for question, is_right in filter(
                None, (answer(one, chains, partial) for one in questions)
            ):
                yield question, is_right
                # In a long text, a pronoun that points forwards has an earlier antecedent too.
                if (
                    is_right[-1]
                    and question.candidates
                    and question.candidates[-1].head > question.anaphor.head
                ):
                    sentence = reading.parse.sentences[question.anaphor.head]
                    kept = [
                        0,
                        *(
                            i
                            for i, one in enumerate(question.candidates, 1)
                            if reading.parse.sentences[one.head] == sentence
                        ),
                    ]
                    yield (
                        question._replace(rows=[question.rows[i] for i in kept]),
                        [is_right[i] for i in kept],
                    )
        offset += len(doc)
