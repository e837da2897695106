"""`doc._.frames`, `span._.frames` and `token._.frame`, as getters over the roles' span group.

The group holds each predicate, and then its arguments: order is the only link between them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from spacy.tokens import Doc, Span, SpanGroup, Token

from ..tasks.layers import ROLES_KEY
from ..tasks.roles.definitions import define_roleset, describe_role
from ..tasks.roles.frames import CONTINUATION
from .realign import PREDICATE_ID
from .span_groups import find_group, places_before, read_bounds


@dataclass(frozen=True, repr=False)
class Frame:
    predicate: Span
    arguments: list[Span]
    """In the order of the text."""
    confidence: float | None = None
    """That the word is a predicate. None in a gold Doc, and after `Doc.from_docs`."""
    confidences: list[float] | None = None
    """One for each argument."""

    @property
    def roleset(self) -> str:
        return self.predicate.kb_id_

    @property
    def definition(self) -> str | None:
        """The roleset's name in PropBank's frame files. None if it is a guess."""
        entry = define_roleset(self.roleset)
        return entry and entry.definition

    @property
    def is_guess(self) -> bool:
        """Whether PropBank's frame files lack the roleset."""
        return self.definition is None

    @property
    def verbnet(self) -> list[str]:
        """The VerbNet classes that the roleset's frame file links."""
        entry = define_roleset(self.roleset)
        return list(entry.verbnet) if entry else []

    def describe(self, role: str) -> str | None:
        """What a role means for this roleset, such as "giver" or "when". None if it is unknown."""
        return describe_role(self.roleset, role)

    def __getitem__(self, role: str) -> Span:
        if (argument := self.get(role)) is None:
            raise KeyError(f"{self!r} has no {role}")
        return argument

    def __contains__(self, role: str) -> bool:
        return self.get(role) is not None

    def __iter__(self) -> Iterator[Span]:
        return iter(self.arguments)

    def get(self, role: str, default: Span | None = None) -> Span | None:
        """The first argument with that role."""
        return next((span for span in self.arguments if span.label_ == role), default)

    def get_all(self, role: str) -> list[Span]:
        """Every argument with that role, and their continuations."""
        return [span for span in self.arguments if span.label_ in (role, CONTINUATION + role)]

    def in_order(self) -> list[Span]:
        """The predicate and the arguments, as they come in the text."""
        return sorted([self.predicate, *self.arguments], key=lambda span: span.start)

    def __repr__(self) -> str:
        parts = (f"[{span.label_}: {' '.join(span.text.split())}]" for span in self.in_order())
        return f"<Frame {self.roleset} {' '.join(parts)}>"

    def to_dict(self) -> dict[str, Any]:
        """Plain data, with offsets in tokens and in characters."""
        scores: Sequence[float | None] = self.confidences or [None] * len(self.arguments)
        return {
            "roleset": self.roleset,
            "predicate": span_record(self.predicate, self.confidence),
            "arguments": list(map(span_record, self.arguments, scores)),
        }

    def to_bio(self, within: Span | Doc | None = None) -> list[str]:
        """A tag such as B-ARG0 for each token of the predicate's sentence, or of `within`."""
        region = self._sentence() if within is None else within[:]
        tags = ["O"] * len(region)
        for span in self.in_order():
            for i in range(max(span.start, region.start), min(span.end, region.end)):
                tags[i - region.start] = f"{'B' if i == span.start else 'I'}-{span.label_}"
        return tags

    def to_allennlp(self) -> dict[str, Any]:
        """As an item of "verbs" in the output of AllenNLP's role labeller, for the sentence."""
        sentence = self._sentence()
        words = [token.text for token in sentence]
        for span in self.in_order():
            words[span.start - sentence.start] = f"[{span.label_}: {span[0].text}"
            words[span.end - 1 - sentence.start] += "]"
        return {
            "verb": self.predicate[0].text,
            "description": " ".join(words),
            "tags": self.to_bio(),
        }

    def _sentence(self) -> Span:
        doc, spans = self.predicate.doc, self.in_order()
        if not doc.has_annotation("SENT_START"):
            return doc[:]
        return doc[spans[0][0].sent.start : max(spans, key=lambda span: span.end)[-1].sent.end]


def span_record(span: Span, score: float | None = None) -> dict[str, Any]:
    record = {"text": span.text, "label": span.label_}
    record |= {name: getattr(span, name) for name in ("start", "end", "start_char", "end_char")}
    return record if score is None else record | {"score": round(float(score), 4)}


def _frame(group: SpanGroup, begin: int, end: int) -> Frame:
    predicate, *arguments = (group[i] for i in range(begin, end))
    scores = group.attrs.get("scores", ())
    if len(scores) != len(group):
        return Frame(predicate, arguments)
    confidence, *confidences = map(float, scores[begin:end])
    return Frame(predicate, arguments, confidence, confidences)


def read_frames(group: SpanGroup) -> list[Frame]:
    starts = [i for i, (_, _, label) in enumerate(read_bounds(group)) if label == PREDICATE_ID]
    return [_frame(group, begin, end) for begin, end in pairwise([*starts, len(group)])]


def get_frames(doc: Doc) -> list[Frame]:
    group = find_group(doc, ROLES_KEY)
    return [] if group is None else read_frames(group)


def _frame_at(group: SpanGroup, begin: int) -> Frame:
    following = (i for i in range(begin + 1, len(group)) if group[i].label == PREDICATE_ID)
    return _frame(group, begin, next(following, len(group)))


def get_span_frames(span: Span) -> list[Frame]:
    """The frames whose predicate starts in the span, so that each is in one sentence."""
    group = find_group(span.doc, ROLES_KEY, for_token=True)
    if not group:
        return []
    first = places_before(group, span.start, PREDICATE_ID)[1]
    places, end = places_before(group, span.end, PREDICATE_ID)
    return [_frame_at(group, place) for place in places[first:end]]


def get_frame(token: Token) -> Frame | None:
    """The frame whose predicate has this token."""
    group = find_group(token.doc, ROLES_KEY, for_token=True)
    if not group:
        return None
    places, rank = places_before(group, token.i + 1, PREDICATE_ID)
    is_inside = rank and token.i < group[places[rank - 1]].end
    return _frame_at(group, places[rank - 1]) if is_inside else None


def install_getters() -> None:
    if not Doc.has_extension("frames"):
        Doc.set_extension("frames", getter=get_frames)
    if not Span.has_extension("frames"):
        Span.set_extension("frames", getter=get_span_frames)
    if not Token.has_extension("frame"):
        Token.set_extension("frame", getter=get_frame)
