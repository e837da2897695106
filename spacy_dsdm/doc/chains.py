"""`doc._.chains`, `doc._.resolved_text` and `token._.referent`, over the mentions' span group.

A mention's label is its kind, its `id` its chain's number, and its `kb_id` the chain's name.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from spacy.tokens import Doc, Span, SpanGroup, Token

from ..lang.en.pronouns import PRONOUNS, REFLEXIVE, SINGULAR_VERBS, SPEAKER, THEY, third_person
from ..tasks.coreference.mentions import LIST, NAME, PRONOUN
from ..tasks.layers import MENTIONS_KEY
from .span_groups import find_group

INDEPENDENT_POSSESSIVES = ("his", "hers", "theirs", "mine")


@dataclass(frozen=True, repr=False)
class Chain(Sequence[Span]):
    """The mentions of one thing, in the order of the text."""

    mentions: list[Span]
    confidences: list[float] | None
    """For each mention: that it belongs here. None after `Doc.from_docs`."""

    @property
    def referent(self) -> Span | None:
        """Its fullest name, or else its first description. None if it has only pronouns."""
        named = [span for span in self.mentions if span.label_ == NAME]
        others = (span for span in self.mentions if span.label_ != PRONOUN)
        return max(named, key=len) if named else next(others, None)

    @property
    def name(self) -> str | None:
        """The referent's words. It keeps them in a part of the Doc that lacks the referent."""
        return self.mentions[0].kb_id_ or None

    def __len__(self) -> int:
        return len(self.mentions)

    def __getitem__(self, i: int) -> Span:  # type: ignore[override]
        return self.mentions[i]

    def __repr__(self) -> str:
        return f"<Chain {', '.join(' '.join(span.text.split()) for span in self.mentions)}>"


def read_chains(group: SpanGroup) -> list[Chain]:
    # Joined Docs each number their chains from 0, so the name tells them apart too.
    members: dict[tuple[int, int], list[tuple[Span, int]]] = defaultdict(list)
    for place, span in enumerate(group):
        members[span.id, span.kb_id].append((span, place))
    scores = group.attrs.get("scores", ())
    chains = []
    for own in members.values():
        own.sort(key=lambda member: member[0].start)
        confidences = (
            [float(scores[place]) for _, place in own] if len(scores) == len(group) else None
        )
        chains.append(Chain([span for span, _ in own], confidences))
    return sorted(chains, key=lambda chain: chain[0].start)


def get_chains(doc: Doc) -> list[Chain]:
    group = find_group(doc, MENTIONS_KEY)
    return [] if group is None else read_chains(group)


# A loop over a Doc's tokens would otherwise read the whole group for each.
_recent: deque[tuple[SpanGroup, int, dict[int, tuple[int, int] | None]]] = deque(maxlen=4)


def _referents(group: SpanGroup) -> dict[int, tuple[int, int] | None]:
    """For each token in a mention, the bounds of its smallest mention's referent."""
    for known, size, referents in tuple(_recent):
        if known is group and size == len(group):
            return referents
    pairs = [
        (span, referent)
        for chain in read_chains(group)
        for referent in [chain.referent]
        for span in chain
    ]
    referents = {}
    for span, referent in sorted(pairs, key=lambda pair: -len(pair[0])):
        # "Ann" in "Ann and Tom" does not stand for them both.
        if span.label_ != LIST:
            bounds = None if referent is None else (referent.start, referent.end)
            referents.update(dict.fromkeys(range(span.start, span.end), bounds))
    _recent.append((group, len(group), referents))
    return referents


def get_referent(token: Token) -> Span | None:
    group = find_group(token.doc, MENTIONS_KEY, for_token=True)
    bounds = _referents(group).get(token.i) if group else None
    return None if bounds is None else token.doc[bounds[0] : bounds[1]]


def get_resolved_text(doc: Doc) -> str:
    """The text with each resolved pronoun replaced by its referent. Reflexives stay."""
    pieces = [token.text for token in doc]
    for chain in get_chains(doc):
        if name := _running_form(chain):
            for span in chain:
                if span.label_ == PRONOUN and len(span) == 1:
                    for i, text in _replacements(span[0], name, chain.referent):
                        pieces[i] = text
    return "".join(piece + token.whitespace_ for piece, token in zip(pieces, doc, strict=True))


def _running_form(chain: Chain) -> str | None:
    """As it would stand in the middle of a sentence, mentioned again."""
    if (referent := chain.referent) is None:
        return chain.name
    first, *rest = referent.text.split()
    if referent.label_ == NAME:
        before = referent.doc[referent.start - 1].lower_ if referent.start else ""
        return " ".join(
            ["the"] * (before == "the" and referent.root.ent_type_ != "PERSON") + [first, *rest]
        )
    if first.lower() in ("a", "an"):
        first = "the"
    elif not referent[0].tag_.startswith("NNP") and not first.isupper():
        first = first.lower()
    return " ".join([first, *rest])


def _replacements(pronoun: Token, name: str, referent: Span | None) -> Iterator[tuple[int, str]]:
    person, case = PRONOUNS.get(pronoun.lower_, (0, REFLEXIVE))
    if case == REFLEXIVE or (referent is not None and referent.start <= pronoun.i < referent.end):
        return
    is_plural = referent is not None and (
        referent.label_ == LIST or referent.root.tag_ in ("NNS", "NNPS")
    )
    if pronoun.tag_ == "PRP$" or pronoun.lower_ in INDEPENDENT_POSSESSIVES:
        name += "'" if is_plural and name.endswith("s") else "'s"
    before = pronoun.doc[max(0, pronoun.i - 1)]
    opens = (
        pronoun.is_sent_start or before.tag_ == "``" or (pronoun.is_title and pronoun.text != "I")
    )
    yield pronoun.i, name[0].upper() + name[1:] if opens and pronoun.text[0].isupper() else name
    if pronoun.dep_.startswith("nsubj") and person in (THEY, SPEAKER) and not is_plural:
        verbs = (
            one
            for one in (*pronoun.head.children, pronoun.head)
            if one.tag_ in ("VBP", "VBD", "MD")
        )
        if (verb := min(verbs, default=None)) is not None:
            form = verb.lower_.replace("’", "'")
            if form in SINGULAR_VERBS or verb.tag_ == "VBP":
                yield verb.i, SINGULAR_VERBS.get(form) or third_person(verb.text)


def install_getters() -> None:
    for kind, name, getter in (
        (Doc, "chains", get_chains),
        (Doc, "resolved_text", get_resolved_text),
        (Token, "referent", get_referent),
    ):
        if not kind.has_extension(name):
            kind.set_extension(name, getter=getter)
