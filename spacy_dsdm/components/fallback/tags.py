"""Fills in the tags, parts of speech and lemmas that a component needs and a Doc lacks."""

import numpy as np
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.strings import get_string_id

from ...models.labels import Labels
from ...models.sequences import COLUMN, Hashes
from ...tagging.english_features import english_features
from ...tagging.model import Tagger
from ...tagging.morphology import NO_FEATURES
from ..base import stored
from ..doc.batch import LEMMAS, ORTHS, PARTS, SPACE_TAG, SPACE_TAG_ID, TAGS, Batch

# As EWT and OntoNotes extend them.
PENN_TAGS = Labels(
    "$ '' , -LRB- -RRB- . : ADD AFX CC CD DT EX FW GW HYPH IN JJ JJR JJS LS MD NFP NN NNP NNPS NNS "
    "PDT POS PRP PRP$ RB RBR RBS RP SYM TO UH VB VBD VBG VBN VBP VBZ WDT WP WP$ WRB ``".split()
)
UNIVERSAL_POS = Labels(filter(None, POS_IDS))


def fill_tags(batch: Batch, tags: Hashes, tagger: Tagger) -> None:
    batch.fill(TAGS, batch.per_token(tags, SPACE_TAG_ID), (SPACE_TAG, *tagger.labels))


def predict_pos(batch: Batch, tagger: Tagger) -> Hashes:
    """For each token, from the `tag` view; 0 if the tagger knows no parts of speech."""
    pos = tagger.predict_pos(batch.words)
    if pos is None:
        return np.zeros(len(batch.tokens), np.uint64)
    return batch.per_token(pos, POS_IDS["SPACE"])


def predict_lemmas(batch: Batch, tagger: Tagger) -> tuple[Hashes, list[str]]:
    """The same for lemmas, with the strings that they refer to."""
    if not tagger.lemmatizer:
        return np.zeros(len(batch.tokens), np.uint64), []
    views = batch.words.views
    ids, lemmas = tagger.lemmatizer.apply(
        views[:, COLUMN["orth"]], views[:, COLUMN["tag"]], batch.string, tagger.tags
    )
    return batch.per_token(ids, batch.tokens[:, ORTHS]), lemmas


def predict_morphs(batch: Batch, tagger: Tagger, lang: str) -> tuple[Hashes, list[str]]:
    """The same for morphological features: those that it learned, or else English's by rule."""
    if tagger.morphologizer and tagger.morphologizer.is_trained:
        return _spread_morphs(batch, *tagger.morphologizer.predict(batch.words))
    if lang == stored.BUNDLED_LANGUAGE:
        return english_morphs(batch)
    return np.zeros(len(batch.tokens), np.uint64), []


def english_morphs(batch: Batch) -> tuple[Hashes, list[str]]:
    """From Penn tags in the `tag` view, whoever predicted them."""
    return _spread_morphs(batch, *english_features().predict(batch.words))


def _spread_morphs(batch: Batch, ids: Hashes, strings: list[str]) -> tuple[Hashes, list[str]]:
    return batch.per_token(ids, get_string_id(NO_FEATURES)), [NO_FEATURES, *strings]


def fill_lemmas(batch: Batch, lang: str, with_tags: bool = False) -> None:
    """Parts of speech and lemmas, by the bundled tagger.

    A Doc that has both is left untagged, unless the caller needs Penn tags as well.
    """
    missing = (batch.column(PARTS) == 0) | (batch.column(LEMMAS) == 0)
    if with_tags:
        missing |= ~PENN_TAGS.contain(batch.words.views[:, COLUMN["tag"]])
    if not missing.any():
        return
    tagger = stored.bundled("tagger", lang)
    counts = np.diff(batch.positions[missing].searchsorted(batch.doc_bounds))
    wanted = (counts > 0).repeat(np.diff(batch.doc_bounds))
    tagger.complete_tags(batch.words, tagger.tags)
    tags = batch.words.views[:, COLUMN["tag"]]
    batch.fill(TAGS, batch.per_token(tags, SPACE_TAG_ID) * wanted, (SPACE_TAG, *tagger.labels))
    if not batch.column(PARTS).all():
        batch.fill(PARTS, predict_pos(batch, tagger) * wanted)
    if not batch.column(LEMMAS).all():
        ids, lemmas = predict_lemmas(batch, tagger)
        batch.fill(LEMMAS, ids * wanted, lemmas)
