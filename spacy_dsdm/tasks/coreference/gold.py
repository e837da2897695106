"""Gold chains, moved onto the mentions that the resolver finds."""

from collections.abc import Sequence

from spacy.tokens import Doc

from ..parse_view import Parse
from .candidates import Question
from .mentions import LIST, PRONOUN, Mention

# A corpus's mentions, each labelled with its chain.
CHAINS_KEY = "chains"
# Among that group's `attrs`: whether an unmarked mention may yet be in a chain.
IS_PARTIAL = "is_partial"
LEAST_SHARE_OF_ITS = 0.25


def is_partial(doc: Doc) -> bool:
    """LitBank marks only people, places and the like, which shows in how seldom "it" is marked."""
    group = doc.spans[CHAINS_KEY]
    if IS_PARTIAL in group.attrs:
        return bool(group.attrs[IS_PARTIAL])
    its = {token.i for token in doc if token.lower_ in ("it", "its")}
    return len(its) > 5 and sum(span.start in its for span in group) < LEAST_SHARE_OF_ITS * len(its)


def label_mentions(
    parse: Parse, mentions: Sequence[Mention], spans: Sequence[tuple[int, int, str]]
) -> dict[Mention, str]:
    """By their heads. Of two spans with one head, the longer may be a list."""
    owners = {
        part.head: one for one in mentions if one.kind != LIST for part in (one, *one.appositions)
    }
    lists = {one.head: one for one in mentions if one.kind == LIST}
    chains: dict[Mention, str] = {}
    for first, last, chain in sorted(spans, key=lambda span: span[1] - span[0]):
        head = parse.top(first, last)
        if parse.relations[head] in ("flat", "compound", "nmod:desc"):
            head = parse.heads[head]
        if (
            mention := lists[head]
            if head in lists and last >= lists[head].last
            else owners.get(head)
        ):
            chains.setdefault(mention, chain)
    return chains


def answer(
    question: Question, chains: dict[Mention, str], partial: bool
) -> tuple[Question, list[bool]] | None:
    """The question as far as the corpus answers it, and which of its rows are right."""
    chain = chains.get(question.anaphor)
    if partial and chain is None:
        return None
    pairs = zip(question.candidates, question.rows[1:], strict=True)
    kept = [(one, row) for one, row in pairs if not partial or one in chains or one.kind != PRONOUN]
    is_right = [chain is not None and chains.get(one) == chain for one, _ in kept]
    rows = [question.rows[0], *(row for _, row in kept)]
    return Question(question.anaphor, [one for one, _ in kept], rows), [
        not any(is_right),
        *is_right,
    ]
