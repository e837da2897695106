"""`spacy-dsdm lookup`"""

from collections.abc import Iterator
from typing import Annotated

import typer

from ..api.load import load
from ..display.sentences import printable
from ..errors import DsdmError
from ..knowledge.database import storable
from ..knowledge.lexicon import direct_hypernyms, rolesets_of, senses_of
from ..tasks.roles.definitions import define_roleset
from ..tasks.senses.definitions import define_synset
from ..tasks.senses.keys import PART_NAMES


def lookup(
    word: Annotated[str, typer.Argument(metavar="WORD", help='buy, or "take over".')],
) -> None:
    """List a word's rolesets in PropBank and its senses in WordNet."""
    word = " ".join(storable(word).split())
    lines = list(_entries(word))
    if word and not lines:
        nlp = load(exclude=["parser", "chunker", "wsd", "srl"])
        lines = list(_entries(" ".join(token.lemma_ for token in nlp(word))))
    if not lines:
        raise DsdmError(f"Neither PropBank nor WordNet has {word!r}.")
    print("\n".join(map(printable, lines)))


def _entries(lemma: str) -> Iterator[str]:
    for roleset in rolesets_of(lemma):
        if entry := define_roleset(roleset):
            yield f"{roleset}  {entry.definition}"
            yield from (f"  {role}  {meaning}" for role, meaning in entry.roles.items())
            yield from [f"  VerbNet: {', '.join(entry.verbnet)}"] * bool(entry.verbnet)
    for part in range(len(PART_NAMES)):
        for synset, _ in senses_of(lemma, part):
            yield f"{synset}  {define_synset(synset) or ''}"
            if above := direct_hypernyms(synset):
                yield f"  a kind of {', '.join(above)}"
