"""Joins skeletons, which have annotation but no words, with a treebank that has the words."""

import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from difflib import SequenceMatcher
from pathlib import PurePosixPath

from ...errors import CorpusError, CorpusWarning
from .sentence import MASKED_WORD, Sentence

# The first letter of the Penn tags for these parts of speech.
TAG_CLASSES = {"NOUN": "N", "PROPN": "N", "VERB": "V", "ADJ": "J", "NUM": "C"}
VAGUE_TAGS = frozenset(("", "FW", "SYM", "UH", "XX"))
# In a sentence this long, agreeing tags outweigh a word unlike its roleset: afraid, fear.01.
TELLING_LENGTH = 6

# A sentence of the treebank, and its skeleton or the reason why it has none.
Pair = tuple[Sentence, Sentence | str]


def is_skeleton(sentence: Sentence) -> bool:
    return all(word == MASKED_WORD for word in sentence.words)


def join_words(
    skeletons: Iterable[Sentence], treebank: Iterable[Sentence], name: str
) -> list[Sentence]:
    """The treebank's sentences that agree with their skeletons, with the annotation of both."""
    skeletons = list(skeletons)
    by_name = bool(skeletons) and all(skeleton.name for skeleton in skeletons)
    joined: list[Sentence] = []
    left_out: Counter[str] = Counter()
    document, n_paired = None, 0
    for words, mask in (_pair_by_name if by_name else _pair_by_place)(skeletons, treebank):
        document = document if words.document is None else words.document
        if isinstance(mask, str):
            left_out[mask] += 1
            continue
        n_paired += 1
        if difference := _difference(words, mask):
            left_out[f"whose {difference} differ"] += 1
            continue
        layers = {layer: getattr(mask, layer) for layer in ("tree", "entities", "propositions")}
        joined.append(replace(words, document=document, **layers))
        document = None
    causes = ", ".join(f"{count:,} {cause}" for cause, count in left_out.most_common())
    if causes and n_paired:
        message = f"{name}: joined {len(joined):,} sentences; left out {causes}"
        warnings.warn(message, CorpusWarning, stacklevel=2)
    if not joined:
        raise CorpusError(
            f"{name}: no skeleton matches the source of words: left out {causes or 'nothing'}. "
            "The source must be a CoNLL-U file of the same sentences, whose "
            f"`# {'sent_id' if by_name else 'newdoc id'}` lines name the skeletons."
        )
    return joined


def _pair_by_name(skeletons: list[Sentence], treebank: Iterable[Sentence]) -> Iterator[Pair]:
    masked = {skeleton.name: skeleton for skeleton in skeletons}
    return ((words, masked.get(words.name, "without a skeleton")) for words in treebank)


def _pair_by_place(skeletons: list[Sentence], treebank: Iterable[Sentence]) -> Iterator[Pair]:
    masked = {_file_stem(document[0]): document for document in _documents(skeletons)}
    for document in _documents(treebank):
        # Universal Dependencies prefixes the file name with the genre: "email-enronsent00_01".
        key = document[0].document = document[0].document or ""
        partners = masked.get(_file_stem(document[0])) or masked.get(key.partition("-")[2])
        if partners is None:
            yield from ((words, "in documents without a skeleton") for words in document)
        elif len(partners) != len(document):
            yield from ((words, "in documents whose sentence counts differ") for words in document)
        else:
            yield from zip(document, partners, strict=True)


def _difference(words: Sentence, mask: Sentence) -> str | None:
    """Two releases of one text disagree on a tag here and there, so only more than that counts."""
    if len(words.words) != len(mask.words):
        return "token counts"
    if not mask.tags:
        return None
    tags = words.tags or [TAG_CLASSES.get(part, "") for part in words.pos or ()]
    pairs = (pair for pair in zip(tags, mask.tags, strict=False) if VAGUE_TAGS.isdisjoint(pair))
    unlike = [first[0] != second[0] for first, second in pairs]
    if sum(unlike) > max(1, len(unlike) / 3):
        return "tags"
    unlike = [
        not _suits(frame.roleset, words.words[i], words.lemmas[i], mask.tags[i].startswith("V"))
        for frame in mask.propositions or ()
        if words.lemmas and words.lemmas[i := frame.start] and not frame.is_auxiliary
        if mask.tags[i].startswith("V") or len(words.words) < TELLING_LENGTH
    ]
    return "predicates" if 2 * sum(unlike) > len(unlike) else None


def _suits(roleset: str, word: str, lemma: str, is_verb: bool) -> bool:
    """As email.01 suits "e-mail", and pursue.01 "persue". A noun strays further: choose.01."""
    own, *forms = (re.sub(r"[\W_]", "", x.lower()) for x in (roleset.split(".")[0], lemma, word))
    for form in forms:
        short, long = sorted((own, form), key=len)
        if len(short) > 1 and (long.startswith(short) or long.endswith(short)):
            return True
        likeness = SequenceMatcher(None, own, form).ratio()
        if likeness >= 0.8 or (not is_verb and (likeness >= 0.5 or own[:1] == form[:1])):
            return True
    return False


def _documents(sentences: Iterable[Sentence]) -> Iterator[list[Sentence]]:
    document: list[Sentence] = []
    for sentence in sentences:
        if document and sentence.document is not None:
            yield document
            document = []
        document.append(sentence)
    if document:
        yield document


def _file_stem(first: Sentence) -> str:
    return PurePosixPath(first.document or "").name.removesuffix(".xml")
