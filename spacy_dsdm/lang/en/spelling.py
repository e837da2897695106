"""The other ways in which an English lemma may be spelled."""

import re
from collections.abc import Iterator

AMERICAN = (
    (re.compile(r"(?<=[iy])s(?=e$|ation$)"), "z"),
    (re.compile(r"(?<=\w\w)our$"), "or"),
)
INFLECTED = re.compile(r"(.{2,}?)(ed|ing|es|s)")
# Such a stem would have doubled its last letter: "caned" is no form of "can".
SHORT_STEM = re.compile(r"[^aeiou]*[aeiou][^aeiouwxy]")


def spellings(lemma: str, word: str) -> Iterator[str]:
    """The lemma, and then others that the word may have: a rare word's lemma is often wrong."""
    for spelling in (lemma, word, *_stems(word)):
        yield spelling
        for british, american in AMERICAN:
            if british.search(spelling):
                yield british.sub(american, spelling)


def _stems(word: str) -> list[str]:
    if not (match := INFLECTED.fullmatch(word)):
        return []
    stem, ending = match.groups()
    stems = [] if ending == "s" else [f"{stem}e"]
    if ending == "s" or not SHORT_STEM.fullmatch(stem):
        stems.append(stem)
    if stem[-1] == stem[-2] or stem.endswith("ick"):
        stems.append(stem[:-1])
    return [*stems, f"{stem[:-1]}y"] if stem.endswith("i") else stems
