"""The all-words format of Raganato et al. 2017: NAME.data.xml beside NAME.gold.key.txt."""

import re
from collections.abc import Iterator
from pathlib import Path

from spacy.parts_of_speech import IDS as POS_IDS

from ...errors import CorpusError
from ...io.decoding import TextFile
from .common.markup import Tag, require, scan, word_of
from .common.reader import Options, Preview, read_companion
from .common.samples import sense_tags
from .common.word_tables import OLD_UNIVERSAL_POS
from .sentence import Sentence

DATA_ENDING = re.compile(r"(\.data)?\.xml(\.(gz|bz2|xz))?$", re.IGNORECASE)
COMPANIONS = re.compile(r"\.key(\.txt)?(\.(gz|bz2|xz))?$", re.IGNORECASE)

# By instance: its line in the key file, and its senses.
Answers = dict[str, tuple[int, list[str]]]


def recognises(preview: Preview) -> bool:
    return preview.element == "sentence"


def read(file: TextFile, options: Options) -> Iterator[Sentence]:
    """An instance is one token, even if it has several words."""
    key_file = _find_key_file(file, options)
    answers = _read_answers(key_file)
    words: list[Tag] | None = None
    document: str | None = None
    opened = 0
    for tag in scan(file):
        if tag.name == "text":
            document = tag.attributes.get("id", "")
        elif tag.name == "sentence":
            if words is not None:
                break
            words, opened = [], tag.line
        elif tag.name in ("wf", "instance"):
            if words is None:
                raise file.error(tag.line, f"<{tag.name}> is outside any <sentence>")
            words.append(tag)
        elif tag.name == "/sentence":
            if words:
                yield _sentence(file, words, answers, key_file.name, document)
                document = None
            words = None
    if words is not None:
        raise file.error(opened, "<sentence> is never closed")
    for instance, (line, _) in answers.items():
        raise key_file.error(line, f"{file.name} has no instance {instance!r}")


def _sentence(
    file: TextFile, words: list[Tag], answers: Answers, key_name: str, document: str | None
) -> Sentence:
    senses = []
    for i, tag in enumerate(words):
        if tag.name == "instance":
            if (instance := require(file, tag, "id")) not in answers:
                raise file.error(tag.line, f"{key_name} has no line for instance {instance!r}")
            senses += sense_tags(i, i + 1, answers.pop(instance)[1])
    parts = (_attribute(tag, "pos").upper() for tag in words)
    return Sentence(
        [word_of(file, tag) for tag in words],
        lemmas=[_attribute(tag, "lemma") for tag in words],
        pos=[OLD_UNIVERSAL_POS.get(part, part if part in POS_IDS else "X") for part in parts],
        senses=senses,
        document=document,
    )


def _attribute(tag: Tag, name: str) -> str:
    value = tag.attributes.get(name, "")
    return "" if value == "_" else value


def _find_key_file(file: TextFile, options: Options) -> TextFile:
    path = Path(DATA_ENDING.sub("", file.name) + ".gold.key.txt")
    if (key_file := read_companion(path, options)) is None:
        raise CorpusError(f"{file.name}: its senses must be beside it, in {path}")
    return key_file


def _read_answers(key_file: TextFile) -> Answers:
    answers: Answers = {}
    for line, text in key_file.lines():
        instance, *senses = text.split()
        if not senses:
            raise key_file.error(line, f"instance {instance!r} has no sense")
        if instance in answers:
            raise key_file.error(line, f"instance {instance!r} is listed twice")
        answers[instance] = line, senses
    return answers
