"""Reads a question as an event with a gap in it."""

from dataclasses import dataclass, replace

from spacy.language import Language
from spacy.tokens import Doc, Token

from ..errors import DsdmError, QuestionError
from ..glossary import with_meaning
from ..lang.en.modality import CONDITIONAL_MODALS, DOUBTING_MODALS, FUTURE_MODALS, NEGATORS
from ..tasks.events.labels import FACT, NEGATED, PLANNED, POSSIBLE
from ..tasks.roles.definitions import define_roleset, describe_role
from ..tasks.roles.inventory import propbank
from ..tasks.senses.keys import NOUN, VERB
from .database import storable
from .lexicon import base_form, senses_of
from .rows import DocReader, EventRow, ParticipantRow, verb_of
from .terms import name_key
from .verbs import Verb, roles_of

ROLE, WHETHER, DEED = "role", "yes or no", "what was done"
WHEN, WHERE, WHY, HOW, HOW_MUCH, HOW_LONG = "when", "where", "why", "how", "how much", "how long"
ASKING_FOR_ROLES = frozenset(("who", "whom", "what", "which"))
ANYTHING = ASKING_FOR_ROLES | {
    start + end for start in ("some", "any") for end in ("one", "body", "thing")
}
AFTER_HOW = {"much": HOW_MUCH, "many": ROLE, "long": HOW_LONG, "often": HOW_LONG}
AUXILIARIES = ("be", "do", "have")
MODAL_STATUSES = dict.fromkeys(FUTURE_MODALS, PLANNED) | dict.fromkeys(
    DOUBTING_MODALS | CONDITIONAL_MODALS, POSSIBLE
)
# These say nothing that an answer must share.
IGNORED_ROLES = ("ARGM-ADV", "ARGM-REC")
LONGEST = 1000
EXAMPLES = '"Who bought Brastow?", "What did Norvex sell?" or "When did the mill close?"'


@dataclass(frozen=True)
class Query:
    asks: str
    verb: Verb | None
    """None for any."""
    given: tuple[ParticipantRow, ...]
    statuses: tuple[str, ...]
    text: str
    """As it was parsed: the offsets in `given` refer to this."""
    role: str | None = None
    """That of the gap."""
    preposition: str | None = None
    kind: str | None = None
    """The noun in "which company"."""
    date: str | None = None
    wants_agent: bool = False
    """It asks who."""
    wants_number: bool = False

    def __str__(self) -> str:
        roleset = self.verb.roleset if self.verb else ""
        entry = define_roleset(roleset)
        parts = [with_meaning(roleset, entry and entry.definition) or "any verb"]
        gap = f"? ({self.kind})" if self.kind else "?"
        cells = [(self.role, gap)] if self.role and self.asks == ROLE else []
        for role, words in sorted([*cells, *((one.role, one.name) for one in self.given)]):
            parts.append(f"{with_meaning(role, describe_role(roleset, role))} = {words}")
        parts += [f"date = {self.date}"] * bool(self.date)
        parts += [f"{self.asks}?"] * (self.asks != ROLE)
        return "; ".join([*parts, f"status = {' or '.join(self.statuses)}"])


def read_question(nlp: Language, text: str) -> Query:
    """Raises QuestionError, with examples, if it is no question that events can answer."""
    if not isinstance(text, str):
        raise DsdmError(f"A question is a string; received {type(text).__name__}.")
    words = " ".join(storable(text).split()).rstrip("?.! ")
    if not words or len(words) > LONGEST:
        raise _unreadable(text, "it is too long" if words else "it is empty")
    # In capitals, or without its mark, it would be parsed as something else.
    words = words.lower() if words.isupper() else words
    doc = _parse(nlp, f"{words[0].upper()}{words[1:]}?")
    start = int(doc[0].tag_ in ("IN", "TO") and doc[1].lower_ in ASKING_FOR_ROLES | {HOW})
    asks, end, kind = _opening(doc, start, text)
    question = Query(
        asks, None, (), _statuses(doc, asks), words, kind=kind,
        wants_agent=doc[start].lower_ in ("who", "whom"),
        wants_number=doc[start + 1].lower_ == "many",
    )  # fmt: skip
    rest, last = doc[end:-1], doc[-2]
    if not len(rest):
        raise _unreadable(text, "it has no verb")
    if asks == ROLE and kind in ("year", "month", "day", "date"):
        question = replace(question, asks=WHEN, kind=None)
    elif asks == ROLE and _is_inverted(doc, end):
        is_stranded = last.tag_ in ("IN", "TO") and not last.dep_.endswith("prt")
        if start or is_stranded:
            # The labeller knows "sell it to someone" much better than "who ... sell it to".
            moved = f"{rest.text} {doc[0].lower_}" if start else rest.text
            filler = "someone" if question.wants_agent else "something"
            doc = _parse(nlp, f"{moved[0].upper()}{moved[1:]} {filler}?")
            question = replace(question, preposition=doc[-3].lower_)
            return _with_event(question, doc, 0, (doc[-2].idx, doc[-1].idx))
    return _with_event(question, doc, end, (0, doc[end].idx))


def _parse(nlp: Language, text: str) -> Doc:
    doc = nlp.make_doc(text)
    for token in doc:
        token.is_sent_start = token.i == 0
    return nlp(doc)


def _unreadable(text: str, cause: str) -> QuestionError:
    return QuestionError(f"Cannot read {text[:80]!r}: {cause}. Ask as in {EXAMPLES}")


def _is_auxiliary(token: Token) -> bool:
    return token.tag_ == "MD" or token.lemma_.lower() in AUXILIARIES


def _opening(doc: Doc, start: int, text: str) -> tuple[str, int, str | None]:
    """What is asked, where the asking words end, and the noun among them."""
    word, end = doc[start].lower_, start + 1
    if word in (WHEN, WHERE, WHY):
        return word, end, None
    if word == HOW and doc[end].lower_ not in AFTER_HOW:
        if not _is_auxiliary(doc[end]):
            raise _unreadable(text, '"how" takes an auxiliary, "much", "many", "long" or "often"')
        return HOW, end, None
    if word != HOW and word not in ASKING_FOR_ROLES:
        if _is_auxiliary(doc[0]):
            return WHETHER, 0, None
        raise _unreadable(
            text, "it does not begin with who, what, which, when, where, why, how or an auxiliary"
        )
    asks = AFTER_HOW[doc[end].lower_] if word == HOW else ROLE
    first = end = end + (word == HOW)
    while word not in ("who", "whom") and doc[end].tag_[:2] in ("NN", "JJ", "HY"):
        end += 1
    if end == first or asks != ROLE:
        return asks, end, None
    compound = f"{doc[end - 2].lower_}_{doc[end - 1].lemma_.lower()}"
    return asks, end, compound if senses_of(compound, NOUN) else doc[end - 1].lemma_.lower()


def _after_auxiliaries(doc: Doc, start: int) -> Token:
    return next(
        one for one in doc[start:] if not (_is_auxiliary(one) or one.tag_ == "RB") or one == doc[-1]
    )


def _is_inverted(doc: Doc, end: int) -> bool:
    """Whether a subject stands between the auxiliary and the verb, so that the gap is not it."""
    following = _after_auxiliaries(doc, end)
    return (
        _is_auxiliary(doc[end])
        and following.tag_[:2] != "VB"
        and any(one.tag_[:2] == "VB" for one in doc[following.i :])
    )


def _statuses(doc: Doc, asks: str) -> tuple[str, ...]:
    root = next((one for one in doc if one.head == one), doc[0])
    helpers = [one.lower_.replace("’", "'") for one in root.children if one.tag_ in ("MD", "RB")]
    status = next((MODAL_STATUSES[one] for one in helpers if one in MODAL_STATUSES), FACT)
    if asks == WHETHER:
        return status, NEGATED
    return (NEGATED if any(one in NEGATORS for one in helpers) else status,)


def _main_event(doc: Doc, end: int, events: list[EventRow]) -> EventRow | None:
    tokens = {token.idx: token for token in doc[end:]}
    verbal = [
        (token, event)
        for event in events
        if (token := tokens.get(event.start_char)) is not None
        and not token.dep_.startswith("aux")
        # A noun's event stands in for its light verb.
        and (token.tag_[:2] == "VB" or token.head._.event == token._.event or token.dep_ == "obj")
    ]
    ranked = (
        (len(list(token.ancestors)) - (token.dep_ == "cop"), token.i, event)
        for token, event in verbal
    )
    # Whatever the tree says, the word after "who" is the verb if it can be.
    following = (event for token, event in verbal if token.i == end and not _is_auxiliary(token))
    return next(following, None) or min(ranked, default=(None,))[-1]


def _with_event(question: Query, doc: Doc, end: int, gap: tuple[int, int]) -> Query:
    """end: the first token that may be the verb. gap: the characters of the asking words."""
    events, participants = DocReader(doc).events()
    question = replace(question, text=doc.text)
    event, first = _main_event(doc, end, events), doc[end]
    is_subject = question.asks == ROLE and not question.preposition and not _is_inverted(doc, end)
    is_copular = first.lemma_ == "be" and (event is None or event.verb == "be")
    if is_copular and question.asks != WHETHER and not question.preposition:
        return replace(question, verb=Verb("be.01"), role="ARG2", given=_rest(doc, end + 1))
    if is_subject and not _is_auxiliary(first) and first.tag_ != "RB":
        lemma = base_form(first.lemma_.lower(), VERB)
        if (event is None or event.start_char != first.idx) and senses_of(lemma, VERB):
            verb = Verb(propbank().guess(lemma, first.text))
            return replace(question, verb=verb, role="ARG0", given=_rest(doc, end + 1))
    if event is None:
        raise _unreadable(question.text, "no verb was found in it")
    own = [one for one in participants if one.event_id == event.id]
    role = next((one.role for one in own if gap[0] <= one.start_char < gap[1]), None)
    given = tuple(
        one
        for one in own
        if not gap[0] <= one.start_char < gap[1]
        and one.role not in IGNORED_ROLES
        and not (one.role == "ARGM-TMP" and (event.date or one.text.lower() == "ever"))
    )
    question = replace(question, verb=_verb(event, first), date=event.date)
    if question.asks != ROLE:
        return replace(question, given=given)
    if not (question.wants_agent or question.kind or question.preposition) and given:
        if event.verb == "do" and not is_subject:
            return replace(question, asks=DEED, verb=None, given=given)
        if event.verb == "happen":
            given = tuple(one._replace(role="ARG1") if one.role == "ARG2" else one for one in given)
            return replace(question, asks=DEED, verb=None, given=given)
    taken = {one.role for one in given}
    if role is None or (role in taken and not question.preposition):
        is_passive = first.lemma_ == "be" and _after_auxiliaries(doc, end).tag_ == "VBN"
        labels = sorted(roles_of(event.roleset)) or ["ARG0", "ARG1", "ARG2"]
        free = (one for one in labels if one != "ARG0" or (is_subject and not is_passive))
        role = next((one for one in free if one not in taken), "ARG2")
    # Without its object, the question would be answered by every event of its verb.
    after = next(one.i for one in doc if one.idx >= event.end_char)
    if not given and is_subject and not event.date and doc[after].tag_ not in ("RB", "RP"):
        given = _rest(doc, after, "ARG2" if role == "ARG1" else "ARG1")
    return replace(question, role=role, given=given)


def _verb(event: EventRow, first: Token) -> Verb:
    """After "did" a verb is in its base form, so "found" is not "find"."""
    word = event.predicate.lower()
    is_bare = first.lemma_.lower() == "do" and word != event.verb.partition("_")[0]
    own = is_bare and propbank().find(word)
    if own and verb_of(own) == word and senses_of(word, VERB):
        return Verb(own)
    return Verb(event.roleset, event.synset)


def _rest(doc: Doc, start: int, role: str = "ARG1") -> tuple[ParticipantRow, ...]:
    """The words to the end, as one participant."""
    span = doc[start:-1]
    if not len(span):
        return ()
    is_name = all(one.tag_[:3] == "NNP" or one.lower_ == "the" for one in span)
    key, bounds = name_key(span.text) if is_name else None, (span.start_char, span.end_char)
    return (ParticipantRow(0, role, span.text, None, key, None, None, span.text, *bounds, *bounds),)


def is_copula(question: Query) -> bool:
    return question.verb is not None and question.verb.lemma == "be"
