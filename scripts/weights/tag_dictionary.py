"""Finds the words to which a trained tagger gives one answer, whatever their context."""

from collections.abc import Iterable

import numpy as np

from spacy_dsdm.kernels.core.features import spelling_keys
from spacy_dsdm.models.fitted import FittedModel
from spacy_dsdm.models.labels import Labels
from spacy_dsdm.models.lookup import Lookup
from spacy_dsdm.models.sequences import COLUMN, Classes, Hashes, Sequences
from spacy_dsdm.tasks.tagging.model import Tagger

LEAST_AGREEMENT = 0.998
# How often a word must have been seen; and one that the dictionary gives several tags.
LEAST_COUNT, LEAST_COUNT_IF_AMBIGUOUS = 40, 1000
# Any short noun can be used as a verb, whatever the dictionary says: "text me".
NOUNS, LONGEST_NEW_VERB = Labels(["NN", "NNS"]), 7


def learn_tag_dictionary(tagger: Tagger, texts: Iterable[Sequences]) -> None:
    """texts: untagged words."""
    models = tagger.model, tagger.pos_model
    assert isinstance(models[0], FittedModel) and isinstance(models[1], FittedModel)
    plain = tagger.tags.ids, np.zeros(1, np.uint64)
    tags, parts = [], []
    for words in texts:
        keys, found = spelling_keys(words.columns), tagger.predict_tags(words)
        is_plain = np.isin(words.columns[:, COLUMN["listed_tags"]], np.concatenate(plain))
        orths, rows = np.unique(words.columns[:, COLUMN["orth"]], return_inverse=True)
        lengths = np.array([len(words.lexeme(orth).text) for orth in orths.tolist()])[rows]
        is_plain &= ~NOUNS.contain(found) | (lengths > LONGEST_NEW_VERB)
        least = np.where(is_plain, LEAST_COUNT, LEAST_COUNT_IF_AMBIGUOUS)
        tags.append((keys, tagger.tags.classes(found), least))
        words.columns[:, COLUMN["tag"]] = found
        least = np.full(len(keys), LEAST_COUNT)
        parts.append((spelling_keys(words.columns), models[1].predict(words), least))
    for model, seen in ((models[0], tags), (models[1], parts)):
        model.tag_dictionary = unanimous(*map(np.concatenate, zip(*seen, strict=True)))


def unanimous(keys: Hashes, classes: Classes, least_counts: Classes) -> Lookup:
    distinct, firsts, rows = np.unique(keys, return_index=True, return_inverse=True)
    votes = np.zeros((len(distinct), classes.max() + 1), np.int32)
    np.add.at(votes, (rows, classes), 1)
    totals = votes.sum(axis=1)
    kept = (totals >= least_counts[firsts]) & (votes.max(axis=1) >= LEAST_AGREEMENT * totals)
    print(f"Tag dictionary: {kept.sum():,} words, {totals[kept].sum() / len(keys):.0%} of the text")
    return Lookup(distinct[kept], votes[kept].argmax(axis=1).astype(np.uint8))
