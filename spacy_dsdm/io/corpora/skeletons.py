"""Joins CoNLL-2012 skeletons, whose words are masked, with a treebank that has the words."""

import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import PurePosixPath

from ...errors import CorpusError, CorpusWarning
from .conll2012 import MASKED_WORD
from .sentence import Sentence


def is_skeleton(sentence: Sentence) -> bool:
    return all(word == MASKED_WORD for word in sentence.words)


def join_words(
    skeletons: Iterable[Sentence], treebank: Iterable[Sentence], name: str
) -> list[Sentence]:
    """The treebank's sentences that have a skeleton of the same length, with its annotation."""
    masked = {_file_stem(document[0]): document for document in _documents(skeletons)}
    joined: list[Sentence] = []
    left_out: Counter[str] = Counter()
    for document in _documents(treebank):
        # Universal Dependencies prefixes the file name with the genre: "email-enronsent00_01".
        key = document[0].document or ""
        partners = masked.get(_file_stem(document[0])) or masked.get(key.partition("-")[2])
        if partners is None:
            left_out["in documents without a skeleton"] += len(document)
        elif len(partners) != len(document):
            left_out["in documents whose sentence counts differ"] += len(document)
        else:
            matches = [
                replace(
                    words, tree=mask.tree, entities=mask.entities, propositions=mask.propositions
                )
                for words, mask in zip(document, partners, strict=True)
                if len(words.words) == len(mask.words)
            ]
            left_out["whose token counts differ"] += len(document) - len(matches)
            if matches:
                matches[0].document = key
            joined += matches
    if not joined:
        raise CorpusError(
            f"{name}: no skeleton matches the source of words. That must be a CoNLL-U file "
            "whose `# newdoc id` lines name the skeletons' documents."
        )
    if left_out.total():
        causes = ", ".join(f"{count:,} {cause}" for cause, count in left_out.items() if count)
        message = f"{name}: joined {len(joined):,} sentences; left out {causes}"
        warnings.warn(message, CorpusWarning, stacklevel=2)
    return joined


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
