"""An event for each frame."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import prod
from typing import Any

from ...choices import require_choice
from ...errors import DsdmError
from ...io.dates import DATE_ORDERS
from ...lang import ENGLISH
from ...lang.en.quantities import find_amount
from ...lang.en.times import read_time
from ..layers import DATES, EVENTS_KEY, MENTIONS_KEY, ROLES_KEY, SENSES_KEY, Layers
from ..need import Need
from ..parse_view import PARSE_NEEDS, Parse
from ..quotations import Quotations
from ..roles.frames import CONTINUATION, CORE_ROLES, PREDICATE
from ..task import Task
from .confidence import extract_features
from .frames import Argument, ScoredFrame, find_parents, join_light_verbs, read_frames
from .labels import AMOUNT, ASKED, DATE, LIGHT_VERB, PARENT, PLANNED, POSSIBLE, SOURCE
from .model import EventModel
from .participants import Namer
from .status import Standing, StatusFinder

Row = tuple[int, int, str, str, str, float]
NEEDS = (
    *PARSE_NEEDS,
    Need(SENSES_KEY, from_docs=True),
    Need(ROLES_KEY, from_docs=True, is_written=True),
    Need(MENTIONS_KEY, from_docs=True, is_written=True),
    Need(DATES),
)
# These say something of the predicate, and name no participant.
NO_PARTICIPANTS = frozenset(("ARGM-MOD", "ARGM-NEG", "ARGM-DIS", "ARGM-LVB", "ARGM-PRR", "C-V"))
# Where an event's own sum is likeliest to be, last first.
AMOUNT_ROLES = {"ARG0": 1, "ARG4": 2, "ARG1": 3, "ARGM-EXT": 4, "ARG2": 5, "ARG3": 4}


def check_order(order: Any) -> str | None:
    if order is not None:
        require_choice("date order", order, DATE_ORDERS)
    return order


@dataclass(frozen=True, kw_only=True)
class EventExtraction(Task[EventModel]):
    name, weights_type = "events", EventModel
    gives = (EVENTS_KEY,)
    checks = {"date_order": check_order}  # noqa: RUF012

    date_order: str | None = None
    context: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.lang != ENGLISH:
            raise DsdmError(
                f"dsdm_events is for English, but this pipeline's language is {self.lang!r}."
            )

    def needs(self, weights: EventModel) -> Sequence[Need]:
        return NEEDS

    def skips_markup(self, weights: EventModel) -> bool:
        return True

    def predict(self, weights: EventModel, layers: Layers) -> None:
        parse, rows = Parse(layers), list[Row]()
        if frames := join_light_verbs(parse, read_frames(layers)):
            confidences = weights.confidence.lattice(extract_features(parse, frames)).posteriors()[
                :, 1
            ]
            maker = _EventMaker(parse, layers, weights, find_parents(frames), self.date_order)
            for frame, confidence in zip(frames, confidences.tolist(), strict=True):
                rows += maker.rows(frame, confidence)
        layers.give_spans(EVENTS_KEY, rows)


class _EventMaker:
    def __init__(
        self,
        parse: Parse,
        layers: Layers,
        weights: EventModel,
        parents: dict[int, ScoredFrame],
        order: str | None,
    ) -> None:
        self._parse, self._dates, self._parents, self._order = parse, layers.dates, parents, order
        self._namer, self._quotations = Namer(parse, layers), Quotations(parse)
        self._statuses = StatusFinder(parse, weights.implications)

    def rows(self, frame: ScoredFrame, confidence: float) -> list[Row]:
        verb = frame.word if frame.light_verb is None else frame.light_verb
        standing, rows, shares = self._statuses.of(verb), list[Row](), []
        for first, last, role, score in frame.arguments:
            if (
                role not in NO_PARTICIPANTS
                and role[:2] != "R-"
                and (first < last or self._parse.tags[first] not in ("WRB", "IN", "TO"))
            ):
                named = self._namer.name_argument(first, last)
                rows += [
                    (*one[:2], role.removeprefix(CONTINUATION), one.name, one.type, score)
                    for one in named
                ]
                shares += [min(one.confidence for one in named)] if role in CORE_ROLES else []
        source = self._quotations.speaker_of(verb) if standing.source is None else standing.source
        if source is not None:
            rows += [(*one[:2], SOURCE, *one[2:]) for one in self._namer.name_noun(source)[:1]]
        if parent := self._parents.get(frame.word):
            rows.append((parent.word, parent.last, PARENT, "", "", 1))
        if frame.light_verb is not None:
            rows.append((verb, verb, LIGHT_VERB, "", "", 1))
        own = (
            frame.word,
            frame.last,
            PREDICATE,
            frame.roleset,
            standing.status,
            confidence * prod(shares),
        )
        return [own, *rows, *self._date(frame, standing), *self._amount(frame)]

    def _is_clause(self, argument: Argument) -> bool:
        head = self._parse.top(argument.first, argument.last)
        return self._parse.tags[head][:2] == "VB" or self._parse.child(head, "cop") is not None

    def _date(self, frame: ScoredFrame, standing: Standing) -> Iterator[Row]:
        parse, found = self._parse, []
        written = self._dates[bisect_right(parse.text_bounds, frame.word) - 1]
        is_ahead = standing.status in (PLANNED, ASKED, POSSIBLE) and parse.tags[frame.word] != "VBD"
        is_ahead &= not any(
            parse.lemmas[c] in ("have", "do")
            for c in parse.children[frame.word]
            if parse.relations[c] == "aux"
        )
        is_ahead |= any(parse.lower[c] in ("will", "wo", "'ll") for c in parse.children[frame.word])
        for one in frame.arguments:
            if one.role == "ARGM-TMP" and not self._is_clause(one):
                if date := read_time(
                    parse.text(one.first, one.last), written, is_ahead, self._order
                ):
                    found.append((one.first, one.last, DATE, date, "", one.score))
        # Of two times, one may be that of the next verb in a list.
        yield from sorted(
            found, key=lambda row: (parse.heads[parse.top(*row[:2])] != frame.word, -len(row[3]))
        )[:1]

    def _amount(self, frame: ScoredFrame) -> Iterator[Row]:
        parse = self._parse
        # The tree still has a phrase that the role labeller has missed.
        phrases = [
            Argument(parse.left(child), parse.right(child), "", frame.score)
            for child in parse.children[frame.word]
            if parse.relations[child].startswith(("obj", "obl"))
        ]
        for one in sorted(
            frame.arguments + phrases, key=lambda one: -AMOUNT_ROLES.get(one.role, 0)
        ):
            if "CD" not in parse.tags[one.first : one.last + 1] or self._is_clause(one):
                continue
            # A clause inside it has its own sums.
            last = next(
                (
                    i
                    for i in range(one.first + 1, one.last)
                    if parse.tags[i] in ("WDT", "WP", "VBD", "VBZ", "VBP")
                ),
                one.last,
            )
            if found := find_amount(parse.text(one.first, last)):
                value, unit, start, end = found
                first = self._word_at(one.first, start)
                yield (
                    first,
                    self._word_at(one.first, end - 1),
                    AMOUNT,
                    f"{value.normalize():f}",
                    unit,
                    one.score,
                )
                return

    def _word_at(self, word: int, offset: int) -> int:
        while (offset := offset - len(self._parse.words[word]) - self._parse.spaces[word]) >= 0:
            word += 1
        return word
