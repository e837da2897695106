"""The compiled loops around the tagger's table, against plain versions."""

from itertools import takewhile

import numpy as np
import spacy
from hypothesis import given
from hypothesis import strategies as st
from spacy.strings import get_string_id
from spacy.tokens import Doc

from spacy_dsdm.engine.batch import Batch
from spacy_dsdm.kernels.core.tagging import LemmaCache
from spacy_dsdm.kernels.core.words import word_key
from spacy_dsdm.lang.en import morphology as english
from spacy_dsdm.models.sequences import COLUMN
from spacy_dsdm.tasks.tagging.lexicon import Entry, Lexicon
from spacy_dsdm.tasks.tagging.verbs import Verbs

VOCAB = spacy.blank("en").vocab
USUAL = {"owls": "NNS", "owl": "NN", "hunt": "NN", "hunts": "VBZ", "did": "VBD", "the": "DT"}
LISTED = [Entry("hunt", "VBP", ""), Entry("hunts", "NNS", "")]
ENTRIES = {(tag, w): entry for tag, words, entry in english._word_entries() for w in words.split()}
TAGGED = [*(pair.split("/") for pair in "it/PRP we/PRP this/DT of/IN was/VBD has/VBZ".split())]
TAGGED += [["x", tag] for tag in "NN NNS VB VBN VBG VBD MD , WDT".split()]


def sentence(words, tags=None):
    return Batch([Doc(VOCAB, words, tags=tags, sent_starts=[1] + [-1] * len(words[1:]))]).words


@given(st.lists(st.sampled_from([*USUAL, "zorb"]), min_size=1, max_size=9))
def test_the_lexicons_columns(texts):
    lexicon = Lexicon.learn({(word_key(word), tag): 9 for word, tag in USUAL.items()}, LISTED, "en")
    words = sentence(texts)
    lexicon.compile(set(USUAL.values())).fill(words.columns, words.bounds)
    pairs = zip(["", *texts], texts, strict=False)
    agrees = [
        (noun in ("owls", "hunts") and verb == "hunt")
        or (noun in ("owl", "hunt", "zorb") and verb == "hunts")
        for noun, verb in pairs
    ]
    verbs = [{"hunts": get_string_id("VBZ"), "did": word_key("did")}.get(w, 0) for w in texts]
    fields = [COLUMN[name] for name in ("usual_tag", "agreeing", "verb_before", "verb_after")]
    assert words.columns[:, fields].tolist() == [
        [
            get_string_id(USUAL.get(text, "")),
            agrees[i] + 2 * any(agrees[:i]) + 4 * any(agrees[i + 1 :]),
            next(filter(None, verbs[:i][::-1]), 0),
            next(filter(None, verbs[i + 1 :]), 0),
        ]
        for i, text in enumerate(texts)
    ]


@given(st.lists(st.sampled_from(TAGGED), min_size=1, max_size=9))
def test_english_features(tagged):
    entries = [ENTRIES.get((tag, word), english.BY_TAG[tag]) for word, tag in tagged]
    governor, subject, expected = english.BOUNDARY, english.NO_SUBJECT, []
    for entry, following in zip(entries, [*entries[1:], english.FeatureRule()], strict=True):
        is_inverted = (governor, entry.chosen) == (english.AUXILIARY, english.BY_CASE)
        is_subject = governor == english.BOUNDARY or following.is_finite or is_inverted
        is_subject &= (governor, entry.chosen) != (english.PREPOSITION, english.BY_GOVERNOR)
        way = (governor, subject, is_subject)[entry.chosen]
        expected.append(entry.features if isinstance(entry.features, str) else entry.features[way])
        governor, subject = entry.governs or governor, entry.agreement * is_subject or subject
    found = english.english_features().predict(sentence(*map(list, zip(*tagged, strict=True))))[0]
    assert found.tolist() == list(map(get_string_id, expected))


def test_each_lemma_is_derived_once():
    asked, cache = [], LemmaCache()

    def derive(orth, tag):
        asked.append(orth)
        lemma = VOCAB.strings[orth].rstrip("s" * (tag == get_string_id("NNS")))
        return get_string_id(lemma), lemma

    words = sentence(["owls", "owl", "owls", "owls"], ["NNS", "NN", "NNS", "NNP"])
    ids, changed, names = cache.look_up(words.columns, derive)
    assert ids.tolist() == list(map(get_string_id, ["owl", "owl", "owl", "owls"]))
    assert np.array_equal(changed, ids[:2])
    assert (names, len(asked)) == (["owl", "owl"], 3)


def test_lemmas_stay_right_when_pairs_push_each_other_out():
    columns = np.zeros((200_000, len(COLUMN)), np.uint64)
    columns[:, COLUMN["orth"]] = orths = np.random.default_rng(0).integers(1, 90_000, len(columns))
    ids, _, names = LemmaCache().look_up(columns, lambda orth, _: (orth + 1, str(orth)))
    assert np.array_equal(ids, orths + 1)
    assert names == list(map(str, orths.tolist()))


@given(st.sampled_from(["IN", "DT"]), st.lists(st.sampled_from(["NN", "NN", "DT", "VBD", ","])))
def test_fronted_phrases_match_the_reference(first, rest):
    tags = [first, *rest]
    words = sentence(tags, tags)
    Verbs(["VBD"]).fill_fronted(words)
    phrase = list(takewhile(("NN", "DT").__contains__, rest))
    expected = [0] * len(tags)
    if first == "IN" and rest[len(phrase) :][:1] == ["VBD"]:
        for i in range(len(phrase)):
            expected[1 + i] = word_key("IN") + min(len(phrase) - i, 4)
    assert words.columns[:, COLUMN["fronted"]].tolist() == expected
