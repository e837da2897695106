"""The labelled sentences that the teacher's heads learn from, and are tuned on."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import spacy

from scripts.corpora.frame_files import read_rolesets
from scripts.corpora.wordnet_files import make_inventory, read_wordnet
from scripts.weights.gold_corpora import read_treebanks
from spacy_dsdm import CorpusWarning
from spacy_dsdm.formats.corpora.formats import read_joined, read_sentences, with_chunks
from spacy_dsdm.formats.corpora.sentence import Sentence

# An example that shares so many words in a row with evaluation data is left out.
SHARED_RUN = 6
EVALUATION = (
    "wsj-sample",
    "conll2000.zip/conll2000/test.txt",
    "UD_English-EWT/en_ewt-ud-dev.conllu",
    "UD_English-EWT/en_ewt-ud-test.conllu",
    "masc-propbank/dev.gold_conll.gz",
)
# MASC's marks of transcription.
NOT_WORDS = ("CODE", "SU")
LONGEST_EXAMPLE = 45
GLOSS_SYNONYMS, GLOSS_WORDS = 3, 20
N_CHUNKED_SENTENCES = 700
MASC_SENSES_STEP = 20


def ewt_dev(corpora: Path) -> Iterable[Sentence]:
    words = corpora / "UD_English-EWT/en_ewt-ud-dev.conllu"
    return with_chunks(read_joined(corpora / "propbank-release/data/google/ewt", words))


def masc(split: str, corpora: Path) -> Iterable[Sentence]:
    return with_chunks(read_sentences(corpora / f"masc-propbank/{split}.gold_conll.gz"))


def conll_dev(corpora: Path) -> Iterable[Sentence]:
    sentences = read_sentences(corpora / "conll2000.zip/conll2000/train.txt")
    return list(sentences)[-N_CHUNKED_SENTENCES:]


def _runs(sentence: Sentence) -> set[tuple[str, ...]]:
    """Treebanks split hyphens differently, so only letters and digits count."""
    words = "".join(c if c.isalnum() else " " for c in " ".join(sentence.words).lower()).split()
    return {tuple(words[i : i + SHARED_RUN]) for i in range(len(words) - SHARED_RUN + 1)}


def frame_examples(corpora: Path) -> Iterator[Sentence]:
    held_out: set[tuple[str, ...]] = set()
    for name in EVALUATION:
        if (corpora / name.partition("/")[0]).exists():
            held_out.update(*map(_runs, read_sentences(corpora / name)))
        else:
            message = f"Without {name}, examples may quote it: do not score the heads on it."
            warnings.warn(message, CorpusWarning, stacklevel=2)
    for roleset in read_rolesets(corpora / "propbank-frames.tar.gz"):
        for example in roleset.examples:
            if len(example.words) <= LONGEST_EXAMPLE and held_out.isdisjoint(_runs(example)):
                yield example


def sense_tagged(name: str, corpora: Path) -> Iterator[Sentence]:
    for sentence in read_sentences(corpora / name):
        if sentence.senses:
            yield replace(sentence, document=None)


def masc_senses(corpora: Path) -> Iterable[Sentence]:
    """A sample for development, as SemEval-2007 alone is too small to tell designs apart."""
    return list(sense_tagged("senses/masc-noad.data.xml.gz", corpora))[::MASC_SENSES_STEP]


def glosses(corpora: Path) -> Iterator[Sentence]:
    """For each synset that an ambiguous word has, in order: its words, and its definition."""
    wordnet = read_wordnet(corpora / "wordnet-3.0")
    inventory, tokenize = make_inventory(wordnet), spacy.blank("en").tokenizer
    for number in sorted(set(inventory.synsets[inventory.sizes[inventory.entries] > 1].tolist())):
        synset = wordnet.synsets[number]
        names = [part for word in synset.words[:GLOSS_SYNONYMS] for part in (word, ",")]
        definition = [token for token in tokenize(synset.definition) if not token.is_space]
        yield Sentence(
            [*names[:-1], ":", *(token.text for token in definition[:GLOSS_WORDS])],
            spaces=[*[False, True] * (len(names) // 2)]
            + [bool(token.whitespace_) for token in definition[:GLOSS_WORDS]],
        )


# These have no download. The heads can do without them, and are then less accurate.
OPTIONAL = {
    **dict.fromkeys(("masc", "masc-dev"), "masc-propbank"),
    **dict.fromkeys(("wordnet-examples", "wngt", "masc-senses"), "senses"),
}
SOURCES: dict[str, Callable[[Path], Iterable[Sentence]]] = {
    "ewt-dev": ewt_dev,
    "treebanks": read_treebanks,
    "masc": partial(masc, "train"),
    "masc-dev": partial(masc, "dev"),
    "conll-dev": conll_dev,
    "frame-examples": frame_examples,
    "semeval2007": partial(sense_tagged, "wsd-evaluation/semeval2007/semeval2007.data.xml"),
    "semcor": partial(sense_tagged, "semcor3.0"),
    "glosses": glosses,
    **{
        name: partial(sense_tagged, f"senses/{name}.data.xml.gz")
        for name in ("wordnet-examples", "wngt")
    },
    "masc-senses": masc_senses,
}
