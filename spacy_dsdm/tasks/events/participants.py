"""An argument as participants: each item of a list, under its fullest name."""

from collections import defaultdict
from typing import NamedTuple

from ...lang.en.pronouns import ARTICLES, POSSESSIVE_MARKS, RELATIVE
from ..coreference.mentions import LIST, NAME, PRONOUN, find_name
from ..layers import MENTIONS_KEY, SENSES_KEY, Layers
from ..parse_view import Parse

NOMINAL = ("NN", "PR", "CD", "DT", "WP", "WD", "$")


class Named(NamedTuple):
    first: int
    last: int
    """The words as written."""
    name: str
    type: str
    confidence: float = 1.0
    """That it stands for what is named."""


class _Mention(NamedTuple):
    first: int
    last: int
    kind: str
    name: str
    chain: tuple[int, str]
    confidence: float


class Namer:
    def __init__(self, parse: Parse, layers: Layers) -> None:
        self._parse, self._known = parse, dict[tuple[int, int], list[Named]]()
        senses = layers.spans[SENSES_KEY]
        self._supersenses = dict(
            zip(senses.lasts.tolist(), layers.strings(senses.ids[0]), strict=True)
        )
        self._mentions: dict[int, _Mention] = {}
        self._chains: dict[tuple[int, str], list[_Mention]] = defaultdict(list)
        texts = layers.text_bounds.searchsorted(layers.spans[MENTIONS_KEY].firsts, "right").tolist()
        for text, (first, last, kind, name, chain, score) in zip(
            texts, layers.span_rows(MENTIONS_KEY), strict=True
        ):
            mention = _Mention(first, last, kind, name, (text, f"{chain} {name}"), score)
            self._chains[mention.chain].append(mention)
            if kind != LIST:
                self._mentions[parse.top(first, last)] = mention

    def name_argument(self, first: int, last: int) -> list[Named]:
        if (found := self._known.get((first, last))) is None:
            found = self._known[first, last] = self._name_argument(first, last)
        return found

    def _name_argument(self, first: int, last: int) -> list[Named]:
        parse = self._parse
        head = parse.top(first, last)
        is_clause = any(
            first <= child <= last and parse.relations[child] in ("cop", "nsubj")
            for child in parse.children[head]
        )
        if is_clause or parse.tags[head][:2] not in NOMINAL:
            return [Named(first, last, parse.text(first, last), "")]
        items = [item for item in parse.conjuncts(head) if item <= last]
        entity = parse.entities.get(head, (head, head))
        items = [item for item in items if item == head or item > entity[1]]
        found = [one for item in items for one in self.name_noun(item, first, last)]
        if len(found) == 1 and parse.tags[head] in ("NN", "NNS", "DT", "CD"):
            # "A way" or "something" says little without the words that follow it.
            return [found[0]._replace(last=last)]
        return found

    def name_noun(self, noun: int, first: int = 0, last: int = 2**31) -> list[Named]:
        """Within those bounds. A pronoun that stands for a list gives each of its items."""
        parse = self._parse
        if parse.lower[noun] in RELATIVE and parse.relations[parse.heads[noun]] == "acl:relcl":
            written = noun, noun
            own = self._as_written(noun := parse.heads[parse.heads[noun]], 0, 2**31)._replace(
                first=written[0], last=written[1]
            )
        else:
            own = self._as_written(noun, first, last)
        named = find_name(parse, noun) if parse.tags[noun][:2] == "NN" else None
        mention = self._mentions.get(noun) or (named and self._mentions.get(parse.top(*named[:2])))
        if not mention or not mention.name:
            return [own]
        chain = self._chains[mention.chain]
        if names := [one for one in chain if one.kind == NAME]:
            best = max(names, key=lambda one: one.last - one.first)
            label = parse.entities.get(best.last, (0, 0, own.type))[2]
            is_same = mention.name == own.name
            return [
                own._replace(
                    name=mention.name, type=label, confidence=1 if is_same else mention.confidence
                )
            ]
        best = next((one for one in chain if one.kind != PRONOUN), mention)
        if mention.kind != PRONOUN or best is mention:
            return [own if mention.kind != PRONOUN else own._replace(name=mention.name)]
        if best.kind == LIST:
            items = [
                self._as_written(item, best.first, best.last)
                for item in parse.conjuncts(parse.top(best.first, best.last))
                if item <= best.last
            ]
        else:
            items = [self._as_written(parse.top(best.first, best.last), 0, 2**31)]
        return [
            one._replace(first=own.first, last=own.last, confidence=mention.confidence)
            for one in items
        ]

    def _as_written(self, noun: int, low: int, high: int) -> Named:
        parse = self._parse
        first, last = parse.noun_phrase(noun, with_of=True)
        first, last = max(first, low), min(last, high)
        described = [child for child in parse.children[noun] if parse.relations[child] == "appos"]
        for word in (noun, *described[:1]) if parse.tags[noun][:2] == "NN" else ():
            if parse.tags[word][:2] == "NN" and (name := find_name(parse, word)):
                start, end, label = name
                return Named(
                    min(first, start) if word == noun else first,
                    max(last, end) if word == noun else last,
                    parse.text(start, end),
                    label or self._supersenses.get(end, ""),
                )
        if entity := parse.entities.get(noun):
            first, last = min(first, max(entity[0], low)), max(last, min(entity[1], high))
        start = first + (first < last and parse.lower[first] in ARTICLES)
        end = last - (start < last and parse.lower[last] in POSSESSIVE_MARKS)
        kind = (
            parse.entities[noun][2] if noun in parse.entities else self._supersenses.get(noun, "")
        )
        text = parse.text(start, end)
        opens = start == parse.bounds[parse.sentences[start]] or parse.tags[start - 1] == "``"
        # So that "Police" and "police" can be counted together. A pronoun stays as it is.
        if opens and parse.tags[start][:3] not in ("NNP", "PRP") and parse.words[start].istitle():
            text = text[0].lower() + text[1:]
        return Named(first, last, text, kind)
