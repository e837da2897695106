import json

import pytest
import spacy
from helpers import SAMPLE, as_examples, fit
from hypothesis import given
from hypothesis import strategies as st
from spacy.tokens import Doc, Span
from spacy.training import Example

import spacy_dsdm
from spacy_dsdm import CorpusError, DsdmError
from spacy_dsdm.components.scorers.roles import score_roles

KINDS = {
    "copula": ("The lake is deep.", ["be.01 [ARG1 The lake] [V is] [ARG2 deep]"]),
    "main-verb have": (
        "The boat has three sails.",
        ["have.03 [ARG0 The boat] [V has] [ARG1 three sails]"],
    ),
    "main-verb get": ("We got a letter.", ["get.01 [ARG0 We] [V got] [ARG1 a letter]"]),
    "auxiliaries": (
        "You should not have bought the horse.",
        ["buy.01 [ARG0 You] [ARGM-MOD should] [ARGM-NEG not] [V bought] [ARG1 the horse]"],
    ),
    "unseen verb": (
        "The cook caramelized the onions.",
        ["caramelize.01 [ARG0 The cook] [V caramelized] [ARG1 the onions]"],
    ),
    "shared argument": (
        "The girl wanted to buy a pony.",
        [
            "want.01 [ARG0 The girl] [V wanted] [ARG1 to buy a pony]",
            "buy.01 [ARG0 The girl] [V buy] [ARG1 a pony]",
        ],
    ),
    "core or modifier": (
        "He put the key in the drawer on Monday.",
        ["put.01 [ARG0 He] [V put] [ARG1 the key] [ARG2 in the drawer] [ARGM-TMP on Monday]"],
    ),
    "nouns only when asked for": (
        "The driver read his report.",
        ["read.01 [ARG0 The driver] [V read] [ARG1 his report]"],
    ),
    "particle": (
        "They gave up the search.",
        ["give_up.07 [ARG0 They] [V gave up] [ARG1 the search]"],
    ),
    "separated particle": ("I gave it up.", ["give_up.07 [ARG0 I] [V gave] [ARG1 it] [C-V up]"]),
    "passive": (
        "The bridge was built by monks.",
        ["build.01 [ARG1 The bridge] [V built] [ARG0 by monks]"],
    ),
    "reference": (
        "People who eat fish",
        ["eat.01 [ARG0 People] [R-ARG0 who] [V eat] [ARG1 fish]"],
    ),
    "continuation": (
        "The dog seems to eat.",
        ["seem.01 [ARG1 The dog] [V seems] [C-ARG1 to eat]", "eat.01 [ARG0 The dog] [V eat]"],
    ),
    "white space": ("  We\n sold  the barn.", ["sell.01 [ARG0 We] [V sold] [ARG1 the barn]"]),
}
ONTONOTES = """a 0 0 Ann NNP (TOP(S(NP*) - - - - * (A0*) -
a 0 1 gave VBD (VP* give 07 - - * (V* -
a 0 2 up RP (PRT*) - - - - * *) -
a 0 3 tea NN (NP*)))) - - - - * (A1*) -
"""


def new_pipeline(*before, **config):
    nlp = spacy.blank("en")
    for name in before:
        nlp.add_pipe(name)
    nlp.add_pipe("dsdm_srl", config=config)
    return nlp


@pytest.fixture(scope="module")
def nlp():
    return new_pipeline()


@pytest.fixture(scope="module")
def frames_corpus(vocab):
    return spacy_dsdm.read_corpus(SAMPLE / "roles-train.conll", vocab)


def frames(doc):
    return [
        " ".join([f.roleset, *(f"[{s.label_} {s}]" for s in f.in_order())]) for f in doc._.frames
    ]


@pytest.mark.parametrize("kind", KINDS)
def test_kinds_from_raw_text(nlp, kind):
    text, expected = KINDS[kind]
    assert frames(nlp(text)) == expected
    assert frames(new_pipeline("dsdm_tagger", "dsdm_parser")(text)) == expected


@pytest.mark.parametrize("kind", KINDS)
def test_kinds_after_spacys_own_pipeline(nlp, sm, kind):
    text, expected = KINDS[kind]
    doc = sm(text)
    before = doc.to_json()["tokens"]
    assert frames(nlp(doc)) == expected
    assert doc.to_json()["tokens"] == before


def test_nouns_and_adjectives_by_a_setting():
    doc = new_pipeline(predicates=["noun", "adjective"])(
        "Their decision to leave was happy news. I am sure."
    )
    assert {"decide.01", "sure.02"} <= {frame.roleset for frame in doc._.frames}
    assert doc[4]._.frame is None
    with pytest.raises(DsdmError, match="verb, noun, adjective"):
        new_pipeline(predicates=["adverb"])


def test_a_frame_is_pleasant_to_use(nlp):
    doc = nlp("It rained. We sold the barn today.")
    frame = doc[4]._.frame
    assert [token._.frame is not None for token in doc] == [token.i in (1, 4) for token in doc]
    assert frame == doc._.frames[1]
    assert repr(frame) == "<Frame sell.01 [ARG0: We] [V: sold] [ARG1: the barn] [ARGM-TMP: today]>"
    assert (frame["ARG1"].text, frame.get("ARG2"), "ARG0" in frame) == ("the barn", None, True)
    with pytest.raises(KeyError, match="no ARG2"):
        frame["ARG2"]
    assert frame.to_bio() == ["B-ARG0", "B-V", "B-ARG1", "I-ARG1", "B-ARGM-TMP", "O"]
    assert frame.to_bio(doc) == ["O"] * 3 + frame.to_bio()
    assert (
        frame.to_allennlp()["description"]
        == "[ARG0: We] [V: sold] [ARG1: the barn] [ARGM-TMP: today] ."
    )
    arguments = json.loads(json.dumps(frame.to_dict()))["arguments"]
    for argument, confidence in zip(arguments, frame.confidences, strict=True):
        assert doc.text[argument["start_char"] : argument["end_char"]] == argument["text"]
        assert 0 < argument["score"] == pytest.approx(confidence, abs=1e-4)


def test_another_key_is_found_by_the_getters():
    doc = new_pipeline(spans_key="mine")("We sold the barn.")
    assert (list(doc.spans), len(doc._.frames)) == (["mine"], 1)


words = st.sampled_from(
    'we it the barn is sold said gave up to and that which in , . ( ) " \n'.split(" ")
)


@given(st.lists(words, max_size=16))
def test_no_frame_overlaps_itself_or_repeats_a_core_role(nlp, words):
    for frame in nlp(Doc(nlp.vocab, words))._.frames:
        tokens = [token for span in frame.in_order() for token in span]
        cores = [span.label_ for span in frame if span.label_[3:].isdigit()]
        assert len(set(tokens)) == len(tokens)
        assert len(set(cores)) == len(cores)
        assert len({token.sent for token in tokens}) == 1


@pytest.mark.parametrize("model", ["dsdm", "counted"])
@pytest.mark.parametrize("nested", [False, True], ids=["conjuncts", "nested"])
def test_a_thousand_clauses(frames_corpus, nlp, model, nested):
    nlp = nlp if model == "dsdm" else spacy_dsdm.train("srl", frames_corpus, model=model)
    heads = [head for i in range(1000) for head in (2 * i + 1, max(1, 2 * i - 1) if nested else 1)]
    deps = ["nsubj", "ROOT"] + ["nsubj", "ccomp" if nested else "conj"] * 999
    doc = nlp(
        Doc(nlp.vocab, ["we", "said"] * 1000, tags=["PRP", "VBD"] * 1000, heads=heads, deps=deps)
    )
    assert len(doc._.frames) == 1000
    assert 1998 in [span.start for span in doc._.frames[-1]]


@pytest.mark.parametrize(("model", "least"), [("dsdm", 0.95), ("counted", 0.6)])
def test_overfit_save_and_reload(frames_corpus, tmp_path, model, least):
    spacy_dsdm.train("srl", frames_corpus, model=model).to_disk(tmp_path)
    scores = spacy_dsdm.evaluate(spacy.load(tmp_path), frames_corpus)
    assert scores["roles_f"] > least
    assert min(scores["predicates_f"], scores["roleset_acc"]) > 0.95


def test_spacys_loop_with_ones_own_roles():
    nlp = new_pipeline()
    gold = nlp.make_doc("Ann paid ten pounds.")
    gold.spans["roles"] = [
        Span(gold, 1, 2, "V", kb_id="Commerce"),
        Span(gold, 0, 1, "Buyer"),
        Span(gold, 2, 4, "Money"),
    ]
    fit(nlp, as_examples(nlp, [gold]))
    assert frames(nlp(gold.text)) == ["Commerce [Buyer Ann] [V paid] [Money ten pounds]"]
    gold.spans["roles"] = list(gold.spans["roles"])[::-1]
    with pytest.raises(CorpusError, match=r"'ten pounds' .* belongs to no frame"):
        nlp.update(as_examples(nlp, [gold]))


def test_ontonotes_and_propbank_columns_read_alike(read, nlp):
    rows = [line.split() for line in ONTONOTES.replace(" 07", " give.07").splitlines()]
    propbank = "\n".join(" ".join([*row[:8], row[11]]) for row in rows)
    for content in (ONTONOTES, propbank):
        assert frames(read(content)[0]) == ["give.07 [ARG0 Ann] [V gave up] [ARG1 tea]"]
    with pytest.raises(CorpusError, match="line 1: the sentence has 0 rolesets, but 1 columns"):
        read(ONTONOTES.replace("07", "-"))
    with pytest.raises(CorpusError, match="line 4: a bracket in column 12 is never closed"):
        read(ONTONOTES.replace("(A1*)", "(A1*"))


def test_scoring_follows_conll_2005(vocab):
    def doc(*spans):
        doc = Doc(vocab, list("abcdefgh"))
        doc.spans["roles"] = [Span(doc, i, i + 1, label, kb_id=name) for i, label, name in spans]
        return doc

    gold = doc(
        *[
            (1, "V", "x.01"),
            (0, "ARG1", 0),
            (2, "C-ARG1", 0),
            (3, "ARG2", 0),
            (4, "ARG0", 0),
            (5, "C-V", 0),
        ],
        *[(6, "V", "y.01"), (7, "ARG1", 0), (2, "V", "be.03")],
    )
    found = doc(
        (1, "V", "x.02"),
        (0, "ARG1", 0),
        (3, "ARG2", 0),
        (4, "ARG3", 0),
        (7, "V", "z.01"),
        (6, "ARG0", 0),
    )
    scores = score_roles([Example(found, gold)], spans_key="roles")
    assert (scores["roles_p"], scores["roles_r"], scores["roles_untyped_r"]) == (
        1 / 3,
        1 / 4,
        2 / 4,
    )
    assert (scores["predicates_f"], scores["roleset_acc"]) == (0.5, 0)
    assert scores["roles_per_type"]["ARG2"]["f"] == 1


def test_another_language_needs_its_own_parse(frames_corpus):
    with pytest.raises(DsdmError, match=r"needs a parse.*Put a parser before it.*--model blocks"):
        spacy_dsdm.train("srl", frames_corpus, lang="de")
