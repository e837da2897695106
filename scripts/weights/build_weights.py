"""Trains the bundled English tagger and chunker on EWT and GUM."""

import gc
import random
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import spacy
import typer
from spacy.attrs import TAG
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

import spacy_dsdm
from scripts.weights import variations
from scripts.weights.present_tense import PresentTense
from spacy_dsdm.api.evaluate import starting_doc
from spacy_dsdm.io.atomic import replacing
from spacy_dsdm.io.corpora.docs import build_docs
from spacy_dsdm.io.corpora.formats import read_joined, read_sentences, with_chunks
from spacy_dsdm.io.corpora.sentence import Sentence

FOLDS = 5
EPOCHS = 6
SENTENCES_PER_DOC = 4
# Each variation, and the share of the sentences that it can change to which it is applied.
VARIATIONS: dict[Callable[[Sentence], Sentence | None], float] = {
    variations.lower_case: 0.3,
    variations.upper_case: 0.2,
    variations.headline_case: 0.12,
    variations.start_case: 0.06,
    variations.whole_compounds: 1.0,
}
PRESENT_TENSE_COPIES = 4
# Other taggers make other mistakes, so the chunker must not come to rely on ours.
GOLD_TAG_SHARE = 0.2
TAGGER_MODEL = {"prune": 0.33}
CHUNKER_MODEL = {"prune": 0.36}


def read_treebanks(corpora: Path) -> list[Sentence]:
    ewt_words = corpora / "UD_English-EWT/en_ewt-ud-train.conllu"
    sentences = read_joined(corpora / "propbank-release/data/google/ewt", ewt_words)
    gum = zip(
        read_sentences(corpora / "gum/dep"), read_sentences(corpora / "gum/const"), strict=True
    )
    for sentence, parsed in gum:
        if len(sentence.words) == len(parsed.words):
            sentences.append(replace(sentence, tree=parsed.tree))
    return list(with_chunks(sentences))


def split_by_document(sentences: list[Sentence]) -> list[list[Sentence]]:
    folds: list[list[Sentence]] = [[] for _ in range(FOLDS)]
    n_documents = 0
    for sentence in sentences:
        n_documents += sentence.document is not None
        folds[n_documents % FOLDS].append(sentence)
    return folds


def make_examples(nlp: Language, sentences: list[Sentence], rng: random.Random) -> list[Example]:
    """Every sentence on its gold words and as spaCy tokenizes it, and some in other spellings."""

    def to_docs(some: list[Sentence]) -> list[Doc]:
        bare = (replace(sentence, heads=None, morphs=None) for sentence in some)
        return list(build_docs(nlp.vocab, bare, SENTENCES_PER_DOC))

    # Without their spacing, as a list of words has none.
    word_lists = to_docs([replace(sentence, spaces=None) for sentence in sentences])
    examples = [Example(starting_doc(nlp, doc, "words"), doc) for doc in word_lists]
    examples += [Example(starting_doc(nlp, doc, "text"), doc) for doc in to_docs(sentences)]
    shares = list(VARIATIONS.items())
    shares += [(PresentTense(sentences, rng), 1.0)] * PRESENT_TENSE_COPIES
    for vary, share in shares:
        varied = [new for s in sentences if rng.random() < share and (new := vary(s))]
        for doc in to_docs(varied):
            keeps_words = vary is variations.whole_compounds or rng.random() < 0.5
            examples.append(
                Example(starting_doc(nlp, doc, "words" if keeps_words else "text"), doc)
            )
    return examples


def train_tagger(examples: list[Example], lexicon: Path) -> Language:
    print(f"Training a tagger on {sum(map(len, examples)):,} tokens", flush=True)
    config = {"model": TAGGER_MODEL}
    return spacy_dsdm.train("tagger", examples, config=config, lexicon=lexicon, epochs=EPOCHS)


def jackknife(folds: list[list[Example]], lexicon: Path, rng: random.Random) -> list[Example]:
    """Tag each fold with a tagger that never saw it, so that it errs as it will on new text."""
    tagged = []
    for held_out in folds:
        others = [example for fold in folds if fold is not held_out for example in fold]
        tagger = train_tagger(others, lexicon).get_pipe("dsdm_tagger")
        for example in held_out:
            doc = example.predicted.copy()
            if rng.random() >= GOLD_TAG_SHARE:
                tagger(doc)
                if rng.random() < 0.15:
                    _tag_to_as_in_penn(doc)
            tagged.append(Example(doc, example.reference))
    return tagged


def _tag_to_as_in_penn(doc: Doc) -> None:
    """Taggers trained on the first Penn Treebank tag even the preposition "to" as TO."""
    tags = doc.to_array(TAG)
    tags[[token.i for token in doc if token.lower_ == "to"]] = doc.vocab.strings.add("TO")
    doc.from_array([TAG], tags)


def save(nlp: Language, kind: str, output: Path) -> None:
    path = output / f"{kind}.dsdm"
    with replacing(path) as draft:
        draft.write_bytes(nlp.get_pipe(f"dsdm_{kind}").to_bytes())  # type: ignore[attr-defined]
    print(f"Wrote {path}: {path.stat().st_size / 1e6:.1f} MB", flush=True)


def main(corpora: Path, lexicon: Path, output: Path) -> None:
    gc.disable()  # Millions of long-lived objects, and no cycles worth collecting.
    rng = random.Random(0)
    nlp = spacy.blank("en")
    folds = [make_examples(nlp, fold, rng) for fold in split_by_document(read_treebanks(corpora))]
    save(train_tagger([example for fold in folds for example in fold], lexicon), "tagger", output)
    examples = jackknife(folds, lexicon, rng)
    print("Training the chunker", flush=True)
    config = {"model": CHUNKER_MODEL, "tagger": "bundled"}
    save(spacy_dsdm.train("chunker", examples, config=config, epochs=EPOCHS), "chunker", output)


if __name__ == "__main__":
    typer.run(main)
