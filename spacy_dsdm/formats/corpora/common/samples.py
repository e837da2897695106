"""What the readers of lexical samples share: running text with one word labelled."""

from collections.abc import Callable, Iterable
from functools import cache
from unicodedata import normalize

from spacy.tokens import Doc

from ....components.catalogue import blank
from ....tasks.senses.keys import describe_key
from ..sentence import SenseTag, Sentence


@cache
def tokenizer(lang: str) -> Callable[[str], Doc]:
    return blank(lang or "xx").tokenizer


def add_text(sentence: Sentence, text: str, lang: str) -> None:
    """Tokenize a stretch of text onto the end of a sentence. Its edges are tokens' edges."""
    assert sentence.spaces is not None
    if sentence.words and text[:1].isspace():
        sentence.spaces[-1] = True
    text = normalize("NFC", text)
    tokens = (
        tokenizer(lang)(" ".join(text.split()) + " " * text[-1:].isspace()) if text.strip() else ()
    )
    for token in tokens:
        sentence.words.append(token.text)
        sentence.spaces.append(bool(token.whitespace_))


def sense_tags(start: int, end: int, senses: Iterable[str]) -> list[SenseTag]:
    """A sense that is not WordNet's is its own coarse class."""
    described = ((sense, describe_key(sense)) for sense in dict.fromkeys(senses))
    return [
        SenseTag(start, end, key.supersense if key else sense, sense) for sense, key in described
    ]


def label_target(sentence: Sentence, start: int, end: int, senses: list[str], lemma: str) -> None:
    sentence.senses = [*(sentence.senses or ()), *sense_tags(start, end, senses)]
    if lemma and len(parts := lemma.replace("_", " ").split()) == end - start:
        sentence.lemmas = sentence.lemmas or [""] * len(sentence.words)
        sentence.lemmas[start:end] = parts
