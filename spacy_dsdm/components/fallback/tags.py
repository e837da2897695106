"""Fills in the tags, parts of speech and lemmas that a component needs and a Doc lacks."""

import numpy as np
from spacy.parts_of_speech import IDS as POS_IDS

from ...models.labels import Labels, Spelled
from ...models.sequences import COLUMN, Hashes, is_full, sizes_of
from ...tagging.english_features import english_features
from ...tagging.model import Tagger
from ...tagging.morphology import NO_FEATURES
from ..base import stored
from ..doc.batch import LEMMAS, ORTHS, PARTS, TAGS, Batch, Strings
from ..doc.marks import MARK_PARTS, MARK_TAGS

# As EWT and OntoNotes extend them.
PENN_TAGS = Labels(
    "$ '' , -LRB- -RRB- . : ADD AFX CC CD DT EX FW GW HYPH IN JJ JJR JJS LS MD NFP NN NNP NNPS NNS "
    "PDT POS PRP PRP$ RB RBR RBS RP SYM TO UH VB VBD VBG VBN VBP VBZ WDT WP WP$ WRB ``".split()
)
UNIVERSAL_POS = Labels(filter(None, POS_IDS))
NOTHING = Labels(())
FEATURELESS = Labels([NO_FEATURES])


def fill_tags(batch: Batch, tags: Hashes, tagger: Tagger) -> None:
    batch.fill(TAGS, batch.spread(tags, MARK_TAGS), tagger.tags)


def predict_pos(batch: Batch, tagger: Tagger) -> Hashes:
    """For each token, from the `tag` view; 0 if the tagger knows no parts of speech."""
    pos = tagger.predict_pos(batch.words)
    if pos is None:
        return np.zeros(len(batch.tokens), np.uint64)
    return batch.spread(pos, MARK_PARTS)


def predict_lemmas(batch: Batch, tagger: Tagger) -> tuple[Hashes, Strings]:
    """The same for lemmas, with the strings that they refer to."""
    if not tagger.lemmatizer:
        return np.zeros(len(batch.tokens), np.uint64), NOTHING
    ids, lemmas = tagger.lemmatizer.apply(batch.words, batch.string, tagger.tags)
    return batch.per_token(ids, batch.tokens[:, ORTHS]), lemmas


def predict_morphs(batch: Batch, tagger: Tagger, lang: str) -> tuple[Hashes, Strings]:
    """The same for morphological features: those that it learned, or else English's by rule."""
    if tagger.morphologizer and tagger.morphologizer.is_trained:
        ids, names = tagger.morphologizer.predict(batch.words)
        return _spread_morphs(batch, ids, Spelled.of(names))
    if lang == stored.BUNDLED_LANGUAGE:
        return english_morphs(batch)
    return np.zeros(len(batch.tokens), np.uint64), NOTHING


def english_morphs(batch: Batch) -> tuple[Hashes, Strings]:
    """From Penn tags in the `tag` view, whoever predicted them."""
    return _spread_morphs(batch, *english_features().predict(batch.words))


def _spread_morphs(batch: Batch, ids: Hashes, strings: Strings) -> tuple[Hashes, Strings]:
    if batch.has_gaps:
        batch.intern(FEATURELESS)
    return batch.per_token(ids, FEATURELESS.ids), strings


def fill_lemmas(batch: Batch, lang: str, with_tags: bool = False) -> None:
    """Parts of speech and lemmas, by the bundled tagger.

    A Doc that has both is left untagged, unless the caller needs Penn tags as well.
    """
    tags = batch.words.views[:, COLUMN["tag"]]
    lacks_pos, lacks_lemmas = batch.lacks(PARTS), batch.lacks(LEMMAS)
    if not (lacks_pos or lacks_lemmas) and (not with_tags or PENN_TAGS.index.has_all(tags)):
        return
    missing = (batch.column(PARTS) == 0) | (batch.column(LEMMAS) == 0)
    if with_tags:
        missing |= ~PENN_TAGS.contain(tags)
    tagger = stored.bundled("tagger", lang)
    counts = sizes_of(batch.positions[missing].searchsorted(batch.doc_bounds))
    wanted = (counts > 0).repeat(sizes_of(batch.doc_bounds))
    tagger.complete_tags(batch.words, tagger.tags)
    if not is_full(batch.tokens[:, TAGS]):
        batch.fill(TAGS, batch.spread(tags, MARK_TAGS) * wanted, tagger.tags)
    if lacks_pos:
        batch.fill(PARTS, predict_pos(batch, tagger) * wanted)
    if lacks_lemmas:
        ids, lemmas = predict_lemmas(batch, tagger)
        batch.fill(LEMMAS, ids * wanted, lemmas)
