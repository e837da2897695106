"""SemCor's SGML tag files."""

import re
from collections.abc import Iterator

from ...io.decoding import TextFile
from ...tasks.senses.keys import PART_NAMES, describe_key
from .common.markup import Tag, scan, word_of
from .common.reader import Options, Preview
from .sentence import SenseTag, Sentence

# Where an adjective can stand. WordNet 3.0's keys leave it out.
POSITION = re.compile(r"\((a|p|ip)\)")
JOINER = re.compile(r"(?<=[^_])_(?=[^_])")


def recognises(preview: Preview) -> bool:
    return preview.element in ("contextfile", "s")


def read(file: TextFile, options: Options) -> Iterator[Sentence]:
    """Words joined by `_` become several tokens. Only sense-tagged words bring their lemmas."""
    sentence: Sentence | None = None
    document: str | None = ""
    opened = 0
    for tag in scan(file):
        if tag.name == "context":
            document = tag.attributes.get("filename", "")
        elif tag.name == "s":
            if sentence is not None:
                break
            sentence, opened = (
                Sentence([], lemmas=[], pos=[], senses=[], document=document),
                tag.line,
            )
        elif tag.name in ("wf", "punc"):
            if sentence is None:
                raise file.error(tag.line, f"<{tag.name}> is outside any <s>")
            _add_word(file, sentence, tag)
        elif tag.name == "/s":
            if sentence and sentence.words:
                yield sentence
                document = None
            sentence = None
    if sentence is not None:
        raise file.error(opened, "<s> is never closed")


def _add_word(file: TextFile, sentence: Sentence, tag: Tag) -> None:
    assert sentence.lemmas is not None and sentence.pos is not None and sentence.senses is not None
    words, start = JOINER.split(word_of(file, tag)), len(sentence.words)
    lemma = part = ""
    for key in _keys(tag):
        if not (description := describe_key(key)):
            raise file.error(tag.line, f"{key!r} is not a WordNet sense key")
        sentence.senses.append(SenseTag(start, start + len(words), description.supersense, key))
        if len(words) == 1:
            lemma, part = description.lemma, PART_NAMES[description.part]
    sentence.words += words
    sentence.lemmas += [lemma] * len(words)
    sentence.pos += [part] * len(words)


def _keys(tag: Tag) -> list[str]:
    """A name is tagged as a person, group or place, which is no sense of its words."""
    attributes = tag.attributes
    if "pn" in attributes or "lexsn" not in attributes:
        return []
    senses = POSITION.sub("", attributes["lexsn"]).split(";")
    # Sense 0 is one that WordNet has since dropped.
    numbers = [*attributes.get("wnsn", "").split(";"), *[""] * len(senses)]
    lemma = attributes.get("lemma", "").lower()
    return [f"{lemma}%{sense}" for sense, n in zip(senses, numbers, strict=False) if n != "0"]
