"""Writes the gold corpora as datasets, and what is made by rewriting labelled sentences."""

import gc
import random
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, pairwise, starmap
from pathlib import Path

import typer
from spacy.tokens import Doc

from scripts.corpora.frame_files import read_rolesets
from scripts.corpora.wordnet_files import read_wordnet
from scripts.weights.datasets import N_HELD_OUT, NLP, SILVER, list_shards, write_dataset
from scripts.weights.gold_corpora import read_treebanks
from scripts.weights.rewriting import variations
from scripts.weights.rewriting.clauses import PhraseBank
from scripts.weights.rewriting.patterns import Synthesizer
from scripts.weights.rewriting.verb_classes import VerbClasses
from scripts.weights.teacher.names import NAMED_CORPORA
from scripts.weights.teacher.sources import NOT_WORDS, ewt_dev, frame_examples, masc, sense_tagged
from spacy_dsdm.formats.corpora.docs import build_docs
from spacy_dsdm.formats.corpora.sentence import Sentence
from spacy_dsdm.tasks.chunks.iob import Chunk
from spacy_dsdm.tasks.layers import CHUNKS_KEY, ROLES_KEY
from spacy_dsdm.tasks.roles.gold import read_propositions
from spacy_dsdm.training.shards import DocShard

SENTENCES_PER_DOC = 16
# Each variation, and the share of the sentences that it can change to which it is applied.
CASINGS = {
    variations.lower_case: 0.3,
    variations.upper_case: 0.12,
    variations.headline_case: 0.12,
    variations.start_case: 0.05,
}
SILVER_CASINGS = 0.25
# One of the teacher's shards in so many is taken apart.
SILVER_STEP = 2
TOKENS_PER_SYNTHETIC_SENTENCE = 50

app = typer.Typer(add_completion=False)


def to_docs(sentences: Iterable[Sentence]) -> Iterator[Doc]:
    bare = (replace(one, morphs=None, document=None, multiwords=None) for one in sentences)
    return build_docs(NLP.vocab, bare, SENTENCES_PER_DOC)


def recase(sentences: list[Sentence], share: float, rng: random.Random) -> Iterator[Sentence]:
    for vary, own in CASINGS.items():
        yield from filter(None, (vary(one) for one in sentences if rng.random() < share * own))


def split_doc(doc: Doc) -> Iterator[Sentence]:
    """Its sentences that have no white space token or mark inside."""
    chunks = [Chunk(span.start, span.end, span.label_) for span in doc.spans[CHUNKS_KEY]]
    frames = read_propositions(doc, ROLES_KEY)
    for span in doc.sents:
        tokens = list(span[:-1] if span[-1].is_space else span)
        if tokens and not any(token.is_space or token.tag_ == "NFP" for token in tokens):
            start, places = span.start, range(-span.start, len(doc))
            yield Sentence(
                [token.text for token in tokens],
                spaces=[*(bool(token.whitespace_) for token in tokens[:-1]), True],
                tags=[token.tag_ for token in tokens],
                pos=[token.pos_ for token in tokens],
                lemmas=[token.lemma_ for token in tokens],
                heads=[token.head.i - start for token in tokens],
                deps=[token.dep_ for token in tokens],
                chunks=[
                    Chunk(a - start, b - start, c) for a, b, c in chunks if start <= a < span.end
                ],
                propositions=[one.moved(places) for one in frames if start <= one.start < span.end],
            )


@app.command()
def gold(corpora: Path, folder: Path) -> None:
    treebanks, rng = read_treebanks(corpora), random.Random(0)
    write_dataset(folder / "treebanks", to_docs(treebanks))
    write_dataset(folder / "treebanks-recased", to_docs(recase(treebanks, 1, rng)))
    write_dataset(
        folder / "treebanks-joined",
        to_docs(filter(None, map(variations.whole_compounds, treebanks))),
    )
    pairs = starmap(variations.run_on, pairwise(treebanks))
    write_dataset(folder / "treebanks-run-on", to_docs(filter(None, pairs)))
    write_dataset(folder / "ewt-dev", to_docs(ewt_dev(corpora)))
    speech_marks = frozenset(NOT_WORDS)
    written = (one for one in masc("train", corpora) if speech_marks.isdisjoint(one.tags or ()))
    write_dataset(folder / "masc", to_docs(written))
    write_dataset(folder / "frame-examples", to_docs(frame_examples(corpora)))
    sense_corpora = {
        "semcor": "semcor3.0",
        "masc-senses": "senses/masc-noad.data.xml.gz",
        "masc-sentences": "senses/masc-sentences.data.xml.gz",
        "glosses": "senses/wngt.data.xml.gz",
    }
    for name, path in sense_corpora.items():
        write_dataset(folder / name, to_docs(sense_tagged(path, corpora)))


@app.command()
def names(teachers: Path, folder: Path) -> None:
    """The entities that the teacher's head learned from."""
    shards = (DocShard(teachers / f"{name}.spacy", 0) for name in NAMED_CORPORA[:-1])
    write_dataset(folder / "names", chain.from_iterable(one.read(NLP.vocab) for one in shards))


@app.command()
def rewrite(corpora: Path, folder: Path) -> None:
    silver, clauses, rng = list_shards(folder / SILVER)[N_HELD_OUT:], PhraseBank(), random.Random(0)
    recased: list[Sentence] = []
    joined: list[Sentence] = []
    for shard in silver[::SILVER_STEP]:
        sentences = list(chain.from_iterable(map(split_doc, shard.read(NLP.vocab))))
        for sentence in sentences:
            clauses.add(sentence)
        recased += recase(sentences, SILVER_CASINGS, rng)
        joined += filter(None, map(variations.whole_compounds, sentences[::2]))
    write_dataset(folder / "recased", to_docs(recased))
    write_dataset(folder / "joined", to_docs(joined))
    classes = VerbClasses.derive(
        read_rolesets(corpora / "propbank-frames.tar.gz"), read_wordnet(corpora / "wordnet-3.0")
    )
    n_sentences = sum(shard.n_tokens for shard in silver) // TOKENS_PER_SYNTHETIC_SENTENCE
    synthetic = list(Synthesizer(clauses, classes, rng).synthesize(n_sentences))
    synthetic += list(recase(synthetic, 0.4, rng))
    rng.shuffle(synthetic)
    write_dataset(folder / "synthetic", to_docs(synthetic))


if __name__ == "__main__":
    gc.disable()  # Millions of long-lived objects, and no cycles worth collecting.
    app()
