"""Senseval's lexical samples, as running text or with a <wf> for each word."""

import re
from collections.abc import Iterator
from itertools import groupby

from ...io.decoding import TextFile
from .common.markup import Tag, require, scan
from .common.reader import Options, Preview
from .common.samples import add_text, label_target
from .sentence import Sentence

PART_SUFFIX = re.compile(r"[-.][nvar]$")


def recognises(preview: Preview) -> bool:
    return preview.element in ("lexelt", "instance")


def read(file: TextFile, options: Options) -> Iterator[Sentence]:
    """Each instance is a document."""
    lemma = ""
    instance: list[Tag] = []
    for tag in scan(file):
        if tag.name == "lexelt":
            lemma = PART_SUFFIX.sub("", tag.attributes.get("item", ""))
        elif tag.name == "/instance" and instance:
            yield from _read_instance(file, instance, lemma, options.lang)
            instance = []
        elif tag.name == "instance" and instance:
            break
        elif tag.name == "instance" or instance:
            instance.append(tag)
    if instance:
        raise file.error(instance[0].line, "<instance> is never closed")


def _read_instance(file: TextFile, tags: list[Tag], lemma: str, lang: str) -> list[Sentence]:
    name, line = tags[0].attributes.get("id", ""), tags[0].line
    senses = [require(file, tag, "senseid") for tag in tags if tag.name == "answer"]
    if not senses:
        raise file.error(line, f"instance {name!r} has no <answer>")
    names = [tag.name for tag in tags]
    context = tags[names.index("context") :] if "context" in names else []
    sentences, n_targets = [], 0
    for run in _split_lines(context) if "wf" in names else [context]:
        sentence, heads = _read_words(run, lang, is_tagged="wf" in names)
        for start, end in heads:
            label_target(sentence, start, end, senses, lemma)
        n_targets += len(heads)
        sentences += [sentence] if sentence.words else []
    if not n_targets:
        raise file.error(line, f"instance {name!r} has no target: no word is inside <head>")
    sentences[0].document = name
    return sentences


def _split_lines(context: list[Tag]) -> list[list[Tag]]:
    """Tagged samples have a sentence on each line, unless they have a word on each."""
    lines = [list(run) for _, run in groupby(context, lambda tag: tag.line)]
    has_sentences = any(sum(tag.name == "wf" for tag in line) > 1 for line in lines)
    return lines if has_sentences else [context]


def _read_words(
    tags: list[Tag], lang: str, is_tagged: bool
) -> tuple[Sentence, list[tuple[int, int]]]:
    sentence = Sentence([], senses=[])
    fine_tags, heads, start = [], [], None
    if not is_tagged:
        sentence.spaces = []
    for tag in tags:
        if tag.name == "/context":
            break
        if tag.name == "head":
            start = len(sentence.words)
        elif tag.name == "/head" and start is not None and start < len(sentence.words):
            heads.append((start, len(sentence.words)))
        if not is_tagged:
            add_text(sentence, tag.text, lang)
        elif word := " ".join(tag.text.split()):
            sentence.words.append(word)
            fine_tags.append(tag.attributes.get("pos", ""))
    sentence.tags = fine_tags or None
    return sentence, heads
