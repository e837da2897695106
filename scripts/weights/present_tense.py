"""Makes clauses in which a verb in the present tense follows a noun.

The treebanks have few, and they are the hard ones: "the boat drifts" looks like a compound.
"""

import random
from collections.abc import Iterator

from scripts.weights.wordnet_forms import inflect
from spacy_dsdm.chunks.iob import Chunk
from spacy_dsdm.io.corpora.sentence import Sentence

FINITE_TAGS = ("VBD", "VBP", "VBZ")
# These are never mistaken for nouns.
PLAIN_VERBS = {"be", "have", "do", "say", "think", "know", "get", "go"}
PHRASE_TAGS = {"DT", "PRP$", "JJ", "NN", "NNS"}
LONGEST_SENTENCE = 25

Phrase = list[tuple[str, str]]


class PresentTense:
    """Gives a sentence's first plain clause a noun phrase from elsewhere as its subject."""

    def __init__(self, sentences: list[Sentence], rng: random.Random) -> None:
        self._rng = rng
        phrases = {tuple(phrase) for sentence in sentences for phrase in _noun_phrases(sentence)}
        self._phrases = sorted(phrases)

    def __call__(self, sentence: Sentence) -> Sentence | None:
        clause = next(_clauses(sentence), None)
        if clause is None or len(sentence.words) > LONGEST_SENTENCE:
            return None
        subject, verb, lemma = clause
        phrase = list(self._rng.choice(self._phrases))
        if sentence.words[subject.start][0].isupper() and subject.start == 0:
            phrase[0] = (phrase[0][0].capitalize(), phrase[0][1])
        tokens = list(zip(sentence.words, sentence.tags or (), strict=True))
        is_plural = phrase[-1][1] == "NNS"
        tokens[verb] = (lemma, "VBP") if is_plural else (inflect(lemma, "s", "verb"), "VBZ")
        tokens[subject.start : subject.end] = phrase
        spaces = list(sentence.spaces or ())
        spaces[subject.start : subject.end] = [True] * len(phrase)
        growth = len(phrase) - (subject.end - subject.start)

        def moved(index: int) -> int:
            return index + growth if index >= subject.end else index

        return Sentence(
            [word for word, _ in tokens],
            spaces=spaces,
            tags=[tag for _, tag in tokens],
            chunks=[Chunk(moved(a), moved(b), label) for a, b, label in sentence.chunks or ()],
        )


def _noun_phrases(sentence: Sentence) -> Iterator[Phrase]:
    """Simple ones that can stand alone: a plural, or a singular with a determiner."""
    for start, end, label in sentence.chunks or ():
        words, tags = sentence.words[start:end], (sentence.tags or [])[start:end]
        stands_alone = tags[-1] == "NNS" or (tags[-1] == "NN" and tags[0] in ("DT", "PRP$"))
        is_simple = set(tags) <= PHRASE_TAGS and all(w.isalpha() and w.islower() for w in words)
        if label == "NP" and stands_alone and is_simple:
            yield list(zip(words, tags, strict=True))


def _clauses(sentence: Sentence) -> Iterator[tuple[Chunk, int, str]]:
    """Each subject that stands right before its finite verb, with that verb and its lemma."""
    tags, lemmas, heads, deps = sentence.tags, sentence.lemmas, sentence.heads, sentence.deps
    if not (tags and lemmas and heads and deps):
        return
    for chunk in sentence.chunks or ():
        last, verb = chunk.end - 1, chunk.end
        if deps[last] == "nsubj" and heads[last] == verb and tags[verb] in FINITE_TAGS:
            is_whole = tags[chunk.start] not in ("POS", "WDT", "WP")
            if is_whole and lemmas[verb].isalpha() and lemmas[verb] not in PLAIN_VERBS:
                yield chunk, verb, lemmas[verb]
