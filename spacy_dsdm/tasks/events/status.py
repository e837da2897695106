"""Whether the text presents an event as so, and on whose word."""

from collections.abc import Mapping
from typing import NamedTuple

from ...lang.en import modality
from ..parse_view import SUBJECTS, Parse
from .labels import ASKED, FACT, NEGATED, PLANNED, POSSIBLE

# What a word may govern: a finite clause, an infinitive without and with an object, a gerund, a
# gerund after "from", and a noun.
THAT, TO, OBJECT_TO, GERUND, FROM, NOUN = CONSTRUCTIONS = (
    "that",
    "to",
    "object to",
    "gerund",
    "from",
    "noun",
)
# And what it implies of that: "know", "manage", "fail", "say", "think", "plan", "urge", "doubt".
PRESUPPOSES, FOLLOWS, REVERSES, REPORTS, BELIEVES, PLANS, ASKS, DOUBTS = IMPLICATIONS = (
    "presupposes", "follows", "reverses", "reports", "believes", "plans", "asks", "doubts",
)  # fmt: skip
USUAL = {THAT: REPORTS, TO: PLANS, OBJECT_TO: ASKS, GERUND: FOLLOWS, FROM: PRESUPPOSES}
# By construction, and then by the governor's lemma.
Implications = Mapping[str, Mapping[str, str]]
FINITE = frozenset(("VBD", "VBZ", "VBP", "MD"))
HELPERS = ("aux", "aux:pass", "cop")


class Standing(NamedTuple):
    status: str
    setting: str
    """The status that it would have but for its own negation and modals."""
    source: int | None
    """The head word of whoever says or believes it."""


PLAIN = Standing(FACT, FACT, None)


class StatusFinder:
    def __init__(self, parse: Parse, implications: Implications) -> None:
        self._parse, self._implications = parse, implications
        self._known: dict[int, Standing] = {}

    def of(self, predicate: int) -> Standing:
        parse, known = self._parse, self._known
        clause = parse.heads[predicate] if parse.relations[predicate] in HELPERS else predicate
        path = [clause]
        while path[-1] not in known and parse.heads[path[-1]] != path[-1]:
            path.append(parse.heads[path[-1]])
        for word in reversed(path):
            if word not in known:
                known[word] = self._decide(word)
        return known[clause]

    def _decide(self, word: int) -> Standing:
        parse = self._parse
        head = parse.heads[word]
        above = PLAIN if head == word else self._known[head]
        setting, source = self._from_above(word, head, above)
        mood, is_negated = self._read_clause(word)
        for child in parse.children[word]:
            if parse.relations[child] == "parataxis" and self._is_saying(child):
                source = parse.subject(child)
            elif parse.relations[child] == "obl" and parse.lower[parse.left(child)] == "according":
                source = child
        if parse.lower[word] in ("going", "gon") and parse.child(word, "xcomp") is not None:
            mood = mood or PLANNED
        if mood in modality.CONDITIONAL_MODALS:
            # "Said that it would" is a future, seen from the past.
            is_reported = source is not None and not any(
                map(self._is_condition, parse.children[word])
            )
            mood = PLANNED if is_reported and self._is_past_report(word) else POSSIBLE
        return Standing(_combine(setting, mood, is_negated), setting, source)

    def _from_above(self, word: int, head: int, above: Standing) -> tuple[str, int | None]:
        parse, relation = self._parse, self._parse.relations[word]
        if head == word or relation == "parataxis":
            return ASKED if self._asks(word) else FACT, above.source if not self._is_saying(
                word
            ) else None
        if relation == "conj":
            stands_alone = self._is_finite(word) or parse.child(word, *SUBJECTS) is not None
            is_order = parse.tags[word] == "VB" != parse.tags[head] and not stands_alone
            if is_order and above.status == FACT and parse.child(head, "cop") is None:
                return ASKED, above.source
            if stands_alone or parse.lower[parse.left(word)] == "but":
                return FACT if above.setting == ASKED and not self._asks(
                    word
                ) else above.setting, above.source
            return above.status, above.source
        is_clause = parse.tags[word][:2] == "VB" or parse.child(word, "cop") is not None
        if relation in ("ccomp", "csubj") or (relation == "acl" and self._is_finite(word)):
            return self._from_complement(word, head, above)
        if not is_clause:
            return self._from_verb_of_noun(word, head, above), above.source
        if relation in ("xcomp", "advcl", "acl"):
            is_denied = self._implications[THAT].get(parse.lemmas[head]) == REVERSES
            source = parse.subject(head) if is_denied and relation == "xcomp" else None
            status = self._from_governor(word, head, above)
            return status, above.source if source is None else source
        return FACT, above.source

    def _from_complement(self, word: int, head: int, above: Standing) -> tuple[str, int | None]:
        parse = self._parse
        if not self._is_finite(word) and not self._asks(word):
            return self._from_governor(word, head, above), above.source
        subject = parse.subject(head)
        is_nobody = subject is None or parse.lower[subject] == "it" or parse.tags[subject] == "DT"
        source = above.source if is_nobody else subject
        if parse.marker(word) in modality.CONDITIONS:
            return POSSIBLE, source
        return ASKED if self._asks(word) else self._imply(word, THAT, above), source

    def _from_governor(self, word: int, head: int, above: Standing) -> str:
        """For a clause that is no finite complement."""
        parse, relation, marker = self._parse, self._parse.relations[word], self._parse.marker(word)
        if self._is_condition(word):
            return POSSIBLE
        if marker in modality.ABSENCES:
            return NEGATED
        if marker == "from":
            return self._imply(word, FROM, above)
        is_infinitive = any(parse.tags[child] == "TO" for child in parse.children[word])
        if relation in ("xcomp", "ccomp"):
            if is_infinitive:
                has_object = parse.child(head, "obj", "iobj", "aux:pass") is not None
                return self._imply(
                    word, OBJECT_TO if has_object or parse.child(word, *SUBJECTS) else TO, above
                )
            if parse.tags[word] == "VB":
                return self._imply(word, OBJECT_TO, above, FOLLOWS)
            return self._imply(word, GERUND, above)
        if is_infinitive:
            if relation == "acl" and self._is_ranked(head):
                return above.status
            is_purpose = relation == "advcl" and parse.tags[head][:2] == "VB"
            return PLANNED if is_purpose else self._imply(word, TO, above)
        if not self._is_finite(word):
            if marker in ("of", "about", "on", "for", "against", "to"):
                # What is only thought of has not happened.
                lemma = parse.lemmas[head]
                is_thought = self._implications[THAT].get(lemma) in (BELIEVES, PLANS, DOUBTS)
                is_ahead = marker == "to" and parse.child(head, "advmod", "aux:pass") is not None
                usual = PLANS if is_ahead else DOUBTS if is_thought else PRESUPPOSES
                return self._imply(word, GERUND, above, usual)
            return above.status if relation == "advcl" and above.status != NEGATED else FACT
        is_timed = (
            parse.lower[parse.left(word)] in modality.TIME_MARKERS and parse.tags[word] != "VBD"
        )
        if is_timed and above.status in (PLANNED, POSSIBLE, ASKED):
            return PLANNED if above.status == PLANNED else POSSIBLE
        return FACT

    def _from_verb_of_noun(self, noun: int, head: int, above: Standing) -> str:
        parse, nouns = self._parse, self._implications[NOUN]
        for child in parse.children[noun]:
            if parse.relations[child] == "amod" and (own := nouns.get(parse.lemmas[child])):
                return _apply(own, FACT)
        relation = parse.relations[noun]
        if relation in ("obj", "nsubj:pass") or parse.marker(noun) == "for":
            if implication := nouns.get(parse.lemmas[head]):
                return _apply(implication, above.status)
        is_known = (
            parse.child(noun, "nmod:poss") is not None or parse.lower[parse.left(noun)] == "the"
        )
        if parse.marker(noun) in modality.ABSENCES:
            return NEGATED
        return above.status if relation in ("obj", "nsubj:pass") and not is_known else FACT

    def _imply(self, word: int, construction: str, above: Standing, usual: str = "") -> str:
        parse = self._parse
        governor = parse.heads[word]
        # A past tense may imply more, as "had to" does.
        table, lemma = self._implications[construction], parse.lemmas[governor]
        implication = table.get(f"{lemma} {parse.tags[governor]}") or table.get(lemma)
        return _apply(implication or usual or USUAL[construction], above.status)

    def _read_clause(self, word: int) -> tuple[str, bool]:
        """What its own modals and adverbs make it, and whether it is negated."""
        parse, mood, is_negated, is_doubted = self._parse, "", False, False
        for child in parse.children[word]:
            relation, text = parse.relations[child], parse.lower[child]
            if parse.tags[child] == "MD" and relation == "aux":
                is_doubted |= text in modality.DOUBTING_MODALS
                mood = (
                    PLANNED
                    if text in modality.FUTURE_MODALS
                    else text
                    if text in modality.CONDITIONAL_MODALS
                    else POSSIBLE
                )
            elif relation in ("advmod", "cc", "det", "cc:preconj"):
                is_doubted |= text in modality.DOUBTING_ADVERBS
                following = parse.lower[min(child + 1, len(parse.lower) - 1)]
                is_negated |= (
                    text in modality.NEGATORS
                    and following not in modality.AFTER_EMPTY_NOT
                    and relation != "cc"
                )
                is_negated |= (
                    text == "no"
                    if relation == "det"
                    else parse.lower[child - 1 : child + 1] == ["no", "longer"]
                )
            elif relation in (*SUBJECTS, "obj"):
                is_negated |= self._is_nothing(child)
        return (POSSIBLE, False) if is_doubted else (mood, is_negated)

    def _is_ranked(self, noun: int) -> bool:
        """The first firm to sell it, or the youngest to win, has done so."""
        parse = self._parse
        return any(
            parse.tags[word] == "JJS" or parse.entities.get(word, (0, 0, ""))[2] == "ORDINAL"
            for word in (noun, *parse.children[noun])
            if word == noun or parse.relations[word] == "amod"
        )

    def _is_nothing(self, noun: int) -> bool:
        parse = self._parse
        marker = parse.child(noun, "det", "cc:preconj")
        is_denied = marker is not None and parse.lower[marker] in modality.NEGATIVE_DETERMINERS
        return is_denied or parse.lower[noun] in modality.NEGATIVE_PRONOUNS

    def _is_finite(self, word: int) -> bool:
        parse = self._parse
        if parse.tags[word] in FINITE:
            return True
        return any(
            parse.tags[c] in FINITE and parse.relations[c] in HELPERS for c in parse.children[word]
        )

    def _is_inverted(self, word: int) -> bool:
        parse = self._parse
        subject, helper = parse.child(word, *SUBJECTS, "expl"), parse.child(word, *HELPERS)
        helper = word if helper is None and parse.lemmas[word] == "be" else helper
        return subject is not None and helper is not None and helper < subject

    def _is_condition(self, word: int) -> bool:
        parse = self._parse
        if parse.relations[word] not in ("advcl", "acl"):
            return False
        is_unmarked = parse.lower[parse.left(word)] in (
            "had",
            "should",
            "were",
        ) and self._is_inverted(word)
        return is_unmarked or parse.marker(word) in modality.CONDITIONS

    def _asks(self, word: int) -> bool:
        """Whether it is a question or a command."""
        parse = self._parse
        if parse.child(word, *SUBJECTS, "csubj", "expl") is None:
            helper = parse.child(word, *HELPERS)
            verb = word if helper is None else helper
            is_marked = parse.child(word, "mark") is not None or parse.tags[verb] == "TO"
            return parse.tags[verb] == "VB" and not is_marked and parse.lemmas[word] != "thank"
        end = parse.bounds[parse.sentences[word] + 1]
        following = parse.words[max(word, parse.right(word) - 2) : min(end, parse.right(word) + 2)]
        has_mark = any("?" in text for text in following)
        is_yes_no = self._is_inverted(word) and parse.relations[parse.left(word)] in HELPERS
        # In clauses that run on, the mark is the last one's.
        has_mark &= self._is_inverted(word) or not any(
            parse.relations[child] in ("parataxis", "conj") and parse.child(child, *SUBJECTS)
            for child in parse.children[word]
            if child > word
        )
        # "Who sold it?" takes the selling for granted.
        is_open = any(tag[:1] == "W" for tag in parse.tags[parse.left(word) : word + 1][:3])
        return is_yes_no or (has_mark and not is_open)

    def _is_saying(self, word: int) -> bool:
        parse = self._parse
        is_bare = (
            parse.child(word, "ccomp", "xcomp") is None and parse.child(word, *SUBJECTS) is not None
        )
        return is_bare and self._implications[THAT].get(parse.lemmas[word]) in (REPORTS, BELIEVES)

    def _is_past_report(self, word: int) -> bool:
        parse = self._parse
        while parse.relations[word] == "conj":
            word = parse.heads[word]
        verbs = [
            parse.heads[word],
            *(c for c in parse.children[word] if parse.relations[c] == "parataxis"),
        ]
        return any(verb != word and parse.tags[verb] in ("VBD", "VBN", "VBG") for verb in verbs)


def _apply(implication: str, governor: str) -> str:
    """The status of what is governed, given the governor's."""
    if implication == PRESUPPOSES:
        return FACT
    if implication == FOLLOWS:
        return governor
    if implication == REVERSES:
        return NEGATED if governor == FACT else POSSIBLE
    if implication in (REPORTS, BELIEVES):
        return (
            FACT
            if governor in (FACT, PLANNED)
            else NEGATED
            if (governor, implication) == (NEGATED, BELIEVES)
            else POSSIBLE
        )
    if implication == DOUBTS or governor == POSSIBLE:
        return POSSIBLE
    if implication == PLANS:
        return NEGATED if governor == NEGATED else PLANNED
    return POSSIBLE if governor == NEGATED else ASKED


def _combine(setting: str, mood: str, is_negated: bool) -> str:
    if setting in (POSSIBLE, ASKED):
        return setting
    if setting == NEGATED:
        return POSSIBLE if is_negated else NEGATED
    return NEGATED if is_negated else mood or setting
