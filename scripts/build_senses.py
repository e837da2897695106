"""Trains the bundled sense weights on WordNet and SemCor, with the bundled tagger."""

import gc
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import spacy
import typer
from numpy.typing import NDArray
from scipy.optimize import minimize
from sense_topics import learn_topics
from spacy.language import Language
from spacy.tokens import Doc
from wordnet_files import WordNet, make_inventory, read_wordnet

import spacy_dsdm
from spacy_dsdm.atomic import replacing
from spacy_dsdm.components import gold_senses, stored
from spacy_dsdm.components.batch import LEMMAS, Batch
from spacy_dsdm.components.gold import Gold
from spacy_dsdm.components.sense_words import read_words
from spacy_dsdm.corpora.docs import SENSES_KEY
from spacy_dsdm.kernels.ranker import normalise
from spacy_dsdm.models.fitted import Dsdm
from spacy_dsdm.models.training import run_epochs
from spacy_dsdm.senses.choices import Choices
from spacy_dsdm.senses.disambiguator import Disambiguator, GoldSenses
from spacy_dsdm.senses.inventory import Inventory
from spacy_dsdm.senses.keys import VERB
from spacy_dsdm.senses.knowledge import TERMS, WINDOWS, Knowledge, WordNetEvidence, frequencies
from spacy_dsdm.senses.units import Units, Words

MODEL = Dsdm(learn_rate=0.1, margin=0, temperature=1, dropout=0.25, prune=0.1)
EPOCHS = 3
# Of the SemCor files that tag every part of speech, one in this many is development data.
DEVELOPMENT_STEP = 6

Gap = tuple[Choices, NDArray[np.bool_]]


@dataclass
class Text:
    words: Words
    gold: GoldSenses

    def choices(self, weights: Disambiguator) -> Gap:
        return weights.gold_choices(self.words, self.gold, True, weights.inventory)


def read_gold(docs: list[Doc], inventory: Inventory) -> Text:
    gold = Gold(docs, docs)
    tagged = gold_senses.read_tagged(gold, SENSES_KEY)
    return Text(
        read_words(gold.batch, True), gold_senses.number_gold(gold.batch, tagged, inventory, "")
    )


def read_texts(nlp: Language, texts: list[str]) -> Words:
    return read_words(Batch(list(map(nlp.make_doc, texts)), last=LEMMAS), True)


def find_mentions(words: Words, inventory: Inventory, multiword: bool = True) -> NDArray[np.int32]:
    """Rows of first words, last words, entries and Docs."""
    units = Units(words, words.find(inventory, multiword), inventory, inventory)
    docs = units.docs.searchsorted(np.arange(len(units.first)), "right") - 1
    return np.stack([units.first, units.last, units.entries, docs], dtype=np.int32)[
        :, units.entries >= 0
    ]


def label_examples(words: Words, synsets: NDArray[Any], inventory: Inventory) -> Text:
    """An example of a synset shows one of its words in that sense."""
    senses = {
        pair: n
        for n, pair in enumerate(
            zip(inventory.entries.tolist(), inventory.synsets.tolist(), strict=True)
        )
    }
    rows: dict[int, tuple[int, int, int]] = {}
    for multiword in (True, False):
        for first, last, entry, doc in find_mentions(words, inventory, multiword).T.tolist():
            if (sense := senses.get((entry, synsets[doc]))) is not None:
                rows.setdefault(doc, (first, last, sense))
    return Text(words, GoldSenses(*np.array(sorted(rows.values()), np.int32).T))


def with_literals(
    inventory: Inventory, semcor: Text, has_all_parts: NDArray[np.bool_]
) -> Inventory:
    """Marks the multiword entries that SemCor's annotators mostly took word by word."""
    first, last, entries, docs = find_mentions(semcor.words, inventory)
    gold = set(
        zip(semcor.gold.first.tolist(), inventory.entries[semcor.gold.senses].tolist(), strict=True)
    )
    judged = (last > first) & (has_all_parts[docs] | (inventory.parts[entries] == VERB))
    has_tag = np.zeros(len(semcor.words.forms) + 1, np.int32)
    has_tag[semcor.gold.first + 1] = 1
    n_tags = has_tag.cumsum()
    # Untagged words are names or function words, and say little about a noun.
    judged &= (n_tags[last + 1] > n_tags[first]) | (inventory.parts[entries] != 0)
    pairs = list(zip(first[judged].tolist(), entries[judged].tolist(), strict=True))
    meant, seen = (
        Counter(pair[1] for pair in pairs if pair in gold),
        Counter(pair[1] for pair in pairs),
    )
    literal = np.zeros_like(inventory.literal)
    literal[[entry for entry, count in seen.items() if 2 * meant[entry] < count]] = 1
    return replace(inventory, literal=literal)


def evidence_terms(weights: Disambiguator, gap: Gap) -> dict[str, NDArray[np.float32]]:
    """Each term at weight 1."""
    assert weights.evidence
    knowledge = replace(weights.evidence.knowledge, weights=dict.fromkeys(TERMS, 1.0))
    evidence = WordNetEvidence(knowledge, weights.inventory)
    terms = evidence.prior(*frequencies(*gap)) | {w: evidence.topic(gap[0], w) for w in WINDOWS}
    if weights.is_trained:
        terms["table"] = weights.model.score(gap[0])
        terms["discourse"] = evidence.discourse(
            gap[0], terms["table"] + weights.evidence.offsets(*gap)
        )
    return terms


def fit_mixture(weights: Disambiguator, gaps: list[Gap]) -> dict[str, float]:
    """The terms' weights that make the development data likeliest, and so calibrated."""
    terms = [evidence_terms(weights, gap) for gap in gaps]
    matrices = [np.stack(list(own.values()), axis=1).astype(np.float64) for own in terms]

    def loss(mixture: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
        total, gradient = 0.0, np.zeros_like(mixture)
        for matrix, (choices, is_right) in zip(matrices, gaps, strict=True):
            scores, starts = matrix @ mixture, choices.bounds[:-1]
            odds = np.exp(scores - np.maximum.reduceat(scores, starts)[choices.owners]) + 1e-30
            every, right = np.add.reduceat(odds, starts), np.add.reduceat(odds * is_right, starts)
            total += np.log(every / right).sum()
            gradient += matrix.T @ (
                odds / every[choices.owners] - odds * is_right / right[choices.owners]
            )
        return total, gradient

    best = minimize(loss, np.zeros(len(terms[0])), jac=True, method="L-BFGS-B").x
    for matrix, (choices, is_right) in zip(matrices, gaps, strict=True):
        chosen = normalise((matrix @ best).astype(np.float32), choices.bounds)[1]
        print(
            f"Development accuracy on {len(chosen):,} ambiguous words: {is_right[chosen].mean():.2%}"
        )
    return {term: round(float(weight), 4) for term, weight in zip(terms[0], best, strict=True)}


def train(
    inventory: Inventory, knowledge: Knowledge, examples: Text, semcor: list[Text]
) -> Disambiguator:
    weights = Disambiguator(MODEL, inventory, True, knowledge)
    choices, is_right = examples.choices(weights)
    # Every sense has about as many examples, and its vector was made from them: so no offsets.
    flat = weights.model.lesson(choices, is_right, np.zeros(len(is_right), np.float32))
    run_epochs(
        [flat, *(weights.lesson(*text.choices(weights)) for text in semcor)], EPOCHS, 0, None
    )
    return weights


def read_sources(corpora: Path) -> tuple[Inventory, dict[str, Any], dict[str, Text]]:
    nlp, wordnet = spacy.blank("en"), read_wordnet(corpora / "wordnet-3.0")
    inventory = make_inventory(wordnet)
    docs = spacy_dsdm.read_corpus(corpora / "semcor3.0", nlp.vocab)
    has_all_parts = np.array(
        [sum(s.label_.startswith("noun.") for s in d.spans[SENSES_KEY]) > 50 for d in docs]
    )
    held_out = set(np.flatnonzero(has_all_parts)[::DEVELOPMENT_STEP].tolist())
    texts = {
        "all": read_gold(docs, inventory),
        "train": read_gold([doc for i, doc in enumerate(docs) if i not in held_out], inventory),
        "dev": read_gold([docs[i] for i in sorted(held_out)], inventory),
    }
    inventory = with_literals(inventory, texts["all"], has_all_parts)
    texts["examples"], mentions = read_glosses(nlp, wordnet, inventory)
    return inventory, learn_topics(wordnet, inventory, *mentions), texts


def read_glosses(
    nlp: Language, wordnet: WordNet, inventory: Inventory
) -> tuple[Text, list[NDArray[Any]]]:
    """The examples as training text, and the synsets and entries of definitions and examples."""
    definitions = read_texts(nlp, [synset.definition for synset in wordnet.synsets])
    examples = read_texts(nlp, [example for s in wordnet.synsets for example in s.examples])
    owners = np.arange(len(wordnet.synsets)).repeat([len(s.examples) for s in wordnet.synsets])
    defined, shown = find_mentions(definitions, inventory), find_mentions(examples, inventory)
    mentions = [defined[[3, 2]], np.stack([owners[shown[3]], shown[2]])]
    return label_examples(examples, owners, inventory), mentions


def fit(inventory: Inventory, topics: dict[str, Any], texts: dict[str, Text]) -> Disambiguator:
    """Weighs the terms on held-out files, and then trains on every file."""
    knowledge = Knowledge(**topics, weights=dict.fromkeys(TERMS, 0.0))
    untrained = Disambiguator(MODEL, inventory, True, knowledge)
    development = [texts["dev"].choices(untrained)]
    knowledge = replace(
        knowledge, weights={**knowledge.weights, **fit_mixture(untrained, development)}
    )
    mixture = fit_mixture(
        train(inventory, knowledge, texts["examples"], [texts["train"]]), development
    )
    print(mixture)
    state = train(inventory, knowledge, texts["examples"], [texts["all"]]).to_state()
    state["weights"]["scale"] *= mixture.pop("table")
    state["knowledge"]["weights"] = mixture
    return Disambiguator.from_state(state)


def main(corpora: Path, output: Path) -> None:
    gc.disable()  # Millions of objects, and no cycles to find.
    content = stored.to_bytes("wsd", fit(*read_sources(corpora)), {})
    with replacing(output / "wsd.dsdm") as draft:
        draft.write_bytes(content)
    print(f"Wrote {len(content) / 1e6:.1f} MB to {output / 'wsd.dsdm'}")


if __name__ == "__main__":
    typer.run(main)
