"""Quotations, and who speaks them."""

from itertools import pairwise

from .parse_view import Parse

OPENING, CLOSING = ("“", "``", "‘"), ("”", "''")
# A mark that is never closed opens nothing beyond so many words.
LONGEST_QUOTATION = 400
# A quotation so soon after another's speaker has that speaker too.
LONGEST_BREAK = 12


class Quotations:
    def __init__(self, parse: Parse) -> None:
        self.regions: dict[int, int] = {}
        """For each quoted word, its quotation's first word."""
        self.speakers: dict[int, int] = {}
        """By that word: the head of its speaker."""
        for begin, end in pairwise(parse.text_bounds):
            previous = None
            for first, last in _find_quotations(parse, begin, end):
                self.regions.update(dict.fromkeys(range(first, last + 1), first))
                speaker = _find_speaker(parse, first, last)
                if (
                    speaker is None
                    and previous
                    and previous[0] < previous[1] < first <= previous[0] + LONGEST_BREAK
                ):
                    speaker = previous[1]
                if speaker is not None:
                    self.speakers[first] = speaker
                previous = None if speaker is None else (last, speaker)

    def speaker_of(self, word: int) -> int | None:
        return self.speakers.get(self.regions.get(word, -1))


def _find_quotations(parse: Parse, begin: int, end: int) -> list[tuple[int, int]]:
    found, opened = [], None
    for word in range(begin, end):
        text, tag = parse.words[word], parse.tags[word]
        if tag not in ("``", "''") and text != '"':
            continue
        is_inner = opened is not None and (text in "'‘’`") != (parse.words[opened] in "'‘’`")
        if is_inner:
            continue
        if text in OPENING or (text not in CLOSING and (opened is None or tag == "``")):
            opened = word if tag != "''" or text == '"' else None
        elif opened is not None:
            found += [(opened, word)] * (word - opened < LONGEST_QUOTATION)
            opened = None
    return found


def _find_speaker(parse: Parse, first: int, last: int) -> int | None:
    """The subject of a verb outside it, whose complement or whose host it is."""
    for word in range(first + 1, last):
        head = parse.heads[word]
        verbs = [child for child in parse.children[word] if parse.relations[child] == "parataxis"]
        verbs += [head] * (parse.relations[word] == "ccomp")
        for verb in verbs:
            if not first <= verb <= last and parse.tags[verb][:2] == "VB":
                subject = parse.subject(verb)
                # After a quotation, a parser may take the speaker for an object.
                subject = parse.child(verb, "obj") if subject is None else subject
                if subject is not None and not first <= subject <= last:
                    return subject
    return None
