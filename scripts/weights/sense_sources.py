"""WordNet and SemCor, read with the bundled tagger, as what the sense weights learn from."""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import spacy
from numpy.typing import NDArray
from spacy.language import Language
from spacy.tokens import Doc

import spacy_dsdm
from scripts.corpora.wordnet_files import WordNet, make_inventory, read_wordnet
from scripts.weights.sense_topics import learn_topics
from spacy_dsdm.engine.batch import EVERY_LAYER, Batch
from spacy_dsdm.engine.running import supply
from spacy_dsdm.tasks.layers import SENSES_KEY
from spacy_dsdm.tasks.senses import gold as gold_senses
from spacy_dsdm.tasks.senses.expressions import Expressions, Words
from spacy_dsdm.tasks.senses.inventory import Inventory
from spacy_dsdm.tasks.senses.keys import ADVERB, NOUN, VERB
from spacy_dsdm.tasks.senses.model import GoldSenses
from spacy_dsdm.tasks.senses.task import ENGLISH_NEEDS, Disambiguation
from spacy_dsdm.training.trainer import Trainer

# Of the SemCor files that tag every part of speech, one in this many is development data.
DEVELOPMENT_STEP = 6


@dataclass
class Text:
    words: Words
    gold: GoldSenses


def read_gold(docs: list[Doc], inventory: Inventory) -> Text:
    gold = Trainer(Disambiguation(context=False)).read(docs)
    gold.supply(ENGLISH_NEEDS)
    tagged = gold_senses.read_tagged(gold, SENSES_KEY)
    return Text(
        Words.read(gold.layers), gold_senses.number_gold(gold.layers, tagged, inventory, "")
    )


def read_texts(nlp: Language, texts: list[str]) -> Words:
    batch = Batch(list(map(nlp.make_doc, texts)), EVERY_LAYER)
    supply(Disambiguation(context=False), batch, ENGLISH_NEEDS)
    return Words.read(batch)


def find_mentions(words: Words, inventory: Inventory, multiword: bool = True) -> NDArray[np.int32]:
    """Rows of first words, last words, entries and Docs."""
    expressions = Expressions(words, words.find(inventory, multiword), inventory, inventory)
    docs = expressions.docs.searchsorted(np.arange(len(expressions.first)), "right") - 1
    return np.stack(
        [expressions.first, expressions.last, expressions.entries, docs], dtype=np.int32
    )[:, expressions.entries >= 0]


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
    judged &= (n_tags[last + 1] > n_tags[first]) | (inventory.parts[entries] != NOUN)
    pairs = list(zip(first[judged].tolist(), entries[judged].tolist(), strict=True))
    meant, seen = (
        Counter(pair[1] for pair in pairs if pair in gold),
        Counter(pair[1] for pair in pairs),
    )
    # SemCor is older than many of WordNet's entries, so one that it never tags may be sound.
    # Its silence counts against function words, as in "sit in", and common phrases: "big tree".
    n_content = np.append(0, (semcor.words.classes <= ADVERB).cumsum())
    slight = set(entries[n_content[last + 1] - n_content[first] < 2].tolist())
    compounds = set(entries[semcor.words.classes[first] == NOUN].tolist())
    literal = np.zeros_like(inventory.literal)
    for entry, count in seen.items():
        is_suspect = meant[entry] or entry in slight or (count >= 3 and entry not in compounds)
        literal[entry] = bool(is_suspect) and 2 * meant[entry] < count
    return replace(inventory, literal=literal)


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
