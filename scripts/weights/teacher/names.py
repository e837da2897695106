"""Has `en_core_web_trf` label entities, for the teacher's head to learn. It can be resumed.

No open corpus has OntoNotes' 18 labels. So that pipeline labels plain text, and also the open
corpora of names, whose own labels then correct it.
"""

import gzip
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from pathlib import Path
from typing import Annotated

import spacy
import torch
import typer
from spacy.language import Language
from spacy.tokens import Doc
from torch import Tensor, nn

from scripts.weights.label_text import mix_genres
from spacy_dsdm.doc.docbins import write_docbin
from spacy_dsdm.engine.batch import Batch
from spacy_dsdm.formats.corpora.docs import build_doc, build_docs
from spacy_dsdm.formats.corpora.sentence import Sentence
from spacy_dsdm.tasks.chunks.iob import Chunk, chunks_from_labels
from spacy_dsdm.tasks.layers import SPACES

# Each genre's share, in per cent. Those with the most names have the most.
GENRES = {
    "news": 17, "news-briefs": 16, "news-magazine": 9, "encyclopedia": 12, "finance": 4,
    "textbook": 8, "government": 5, "web": 7, "fiction": 4, "travel": 3, "questions": 4,
    "everyday": 3, "dialogue": 2, "science": 2, "nonfiction": 2, "howto": 1, "technical": 1,
}  # fmt: skip
# Between the labels that a span may have, where a corpus's own is coarser.
EITHER = "|"
PLACE, OTHER = "GPE|LOC|FAC", "NORP|PRODUCT|EVENT|WORK_OF_ART|LAW|LANGUAGE"
THREE_TYPES = {"PER": "PERSON", "ORG": "ORG", "LOC": PLACE}
SOCIAL_TYPES = {
    "person": "PERSON", "corporation": "ORG", "group": "ORG", "location": PLACE,
    "product": "PRODUCT", "creative-work": "WORK_OF_ART",
}  # fmt: skip
# Each corpus's file, its columns of words and labels, and its labels in OntoNotes' terms.
OPEN_CORPORA = {
    "uner": ("uner-ewt/en_ewt-ud-train.DRAFT-0c7ce0de.iob2.gz", 1, 2, THREE_TYPES),
    "wikigold": ("wikigold/wikigold.conll.txt.gz", 0, 1, THREE_TYPES | {"MISC": OTHER}),
    "wnut": ("wnut17/wnut17train.conll.gz", 0, 1, SOCIAL_TYPES),
    "uner-dev": ("uner-ewt/en_ewt-ud-dev.iob2.gz", 1, 2, THREE_TYPES),
}
NAMED_CORPORA = ("text", *OPEN_CORPORA)
SENTENCES_OF_CONTEXT = 12
RECASINGS = {str.lower: 0.12, str.upper: 0.02, str.title: 0.03}


class Bfloat16Linear(nn.Module):
    """Three times as quick, on processors that have the instructions."""

    def __init__(self, exact: nn.Linear) -> None:
        super().__init__()
        self.rounded = exact.bfloat16()

    def forward(self, rows: Tensor) -> Tensor:
        return self.rounded(rows.bfloat16()).float()


def load_labeller(name: str) -> Language:
    nlp = spacy.load(name, enable=["transformer", "ner"])
    for node in nlp.get_pipe("transformer").model.walk():  # type: ignore[attr-defined]
        for parent in [module for shim in node.shims for module in shim._model.modules()]:
            for own, child in parent.named_children():
                if isinstance(child, nn.Linear):
                    setattr(parent, own, Bfloat16Linear(child))
    return nlp


def label_text(nlp: Language, folder: Path, n_words: int) -> Iterator[Sentence]:
    """In the sentences and words that the teacher would read."""
    texts = (record.text for record in mix_genres(folder, n_words, GENRES))
    for doc in nlp.pipe(texts, batch_size=2):
        batch = Batch([doc], (SPACES,), skip_markup=True)
        spaces = batch[SPACES] != 0
        for first, end in pairwise(batch.words.bounds.tolist()):
            tokens = [doc[i] for i in batch.positions[first:end].tolist()]
            labels = [f"{t.ent_iob_}-{t.ent_type_}" if t.ent_type else "O" for t in tokens]
            words, entities = [token.text for token in tokens], chunks_from_labels(labels)
            yield Sentence(words, spaces[first:end].tolist(), entities=entities)


def read_names(
    path: Path, word_column: int, label_column: int, types: Mapping[str, str]
) -> Iterator[Sentence]:
    lines = gzip.decompress(path.read_bytes()).decode().split("\n")
    rows = (line.split() for line in lines if not line.startswith(("# ", "-DOCSTART-")))
    for is_sentence, group in groupby(rows, bool):
        if is_sentence:
            words, labels = zip(*((r[word_column], r[label_column]) for r in group), strict=True)
            spans = (span for span in chunks_from_labels(labels) if span.label in types)
            yield Sentence(list(words), entities=[s._replace(label=types[s.label]) for s in spans])


def label_corpus(nlp: Language, sentences: Sequence[Sentence]) -> Iterator[Sentence]:
    for first in range(0, len(sentences), SENTENCES_OF_CONTEXT):
        some = sentences[first : first + SENTENCES_OF_CONTEXT]
        doc = nlp(build_doc(nlp.vocab, [Sentence(one.words) for one in some]))
        for gold, own in zip(some, doc.sents, strict=True):
            found = [Chunk(e.start - own.start, e.end - own.start, e.label_) for e in own.ents]
            yield replace(gold, entities=correct(found, gold))


def correct(found: Iterable[Chunk], gold: Sentence) -> list[Chunk]:
    """The corpus says what is a person, an organisation or a place. The model says the rest, and
    whether a name takes in its article or its possessive."""
    names = {(start, end): label for start, end, label in gold.entities or ()}
    kept = []
    for span in found:
        start = span.start + (gold.words[span.start].lower() == "the")
        end = span.end - (gold.words[span.end - 1] in ("'s", "'"))
        if label := names.pop((start, end), None) or names.pop(span[:2], None):
            kept.append(span if span.label in label.split(EITHER) else span._replace(label=label))
        elif span.label not in EITHER.join(THREE_TYPES.values()).split(EITHER):
            kept.append(span)
    taken = {i for start, end in names for i in range(start, end)}
    kept = [span for span in kept if taken.isdisjoint(range(span.start, span.end))]
    return sorted([*kept, *(Chunk(*bounds, label) for bounds, label in names.items())])


def with_recased(sentences: Iterable[Sentence]) -> Iterator[Sentence]:
    """A name in a chat or a headline has no capital to show it."""
    draw = random.Random(0).random
    for sentence in sentences:
        yield sentence
        for recase, share in RECASINGS.items():
            if draw() < share and any(map(str.istitle, sentence.words[1:])):
                words = [word if "'" in word else recase(word) for word in sentence.words]
                yield replace(sentence, words=words)


def main(
    corpora: Path,
    folder: Path,
    names: Annotated[list[str] | None, typer.Argument(help="By default, all.")] = None,
    words: int = 480_000,
    pipeline: str = "en_core_web_trf",
) -> None:
    """Writes NAME.spacy, a DocBin with a sentence a Doc, for each of NAMED_CORPORA."""
    torch.set_flush_denormal(True)
    nlp = load_labeller(pipeline)
    for name in names or NAMED_CORPORA:
        if (path := folder / f"{name}.spacy").exists():
            continue
        if name == "text":
            sentences = with_recased(label_text(nlp, corpora / "text", words))
        else:
            file, word, label, types = OPEN_CORPORA[name]
            gold = read_names(corpora / "entities" / file, word, label, types)
            sentences = label_corpus(nlp, list(gold))
        docs: list[Doc] = list(build_docs(spacy.blank("en").vocab, sentences, 1))
        write_docbin(docs, path)
        print(f"{name}: {sum(map(len, docs)):,} tokens", flush=True)


if __name__ == "__main__":
    typer.run(main)
