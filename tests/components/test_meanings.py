import subprocess
import sys

import pytest
import spacy
from helpers import bundled
from hypothesis import given
from hypothesis import strategies as st
from spacy.glossary import GLOSSARY
from spacy.matcher import Matcher
from spacy.tokens import Doc, Span

import spacy_dsdm
from spacy_dsdm.display.terminal import as_view
from spacy_dsdm.doc.glossary import extend_glossary
from spacy_dsdm.models.packed import TextTable
from spacy_dsdm.models.weight_file import dump_weights, load_weights
from spacy_dsdm.tasks.senses.definitions import define_synset


@pytest.fixture(scope="module")
def whole():
    return spacy_dsdm.load()


def test_a_word_has_its_senses_definition(whole):
    doc = whole("She sold the boat.")
    assert doc[3]._.definition == "a small vessel for travel on water"
    assert doc[2]._.definition is None


def test_the_bundled_synsets_are_defined():
    names = list(bundled("wsd").inventory.synset_names)
    assert all(map(define_synset, [*names[::50], min(names), max(names)]))


def test_a_frame_says_what_it_means(whole):
    (frame,) = whole("Ann gave Bob a pear on Friday.")._.frames
    assert (frame.definition, frame.verbnet, frame.is_guess) == ("transfer", ["give-13.1-1"], False)
    meanings = {
        "ARG0": "giver", "A1": "thing given", "R-ARG0": "giver, referred to",
        "C-ARG1": "thing given, continued", "ARGM-TMP": "when", "ARGM-LOC": "where",
        "ARGM-MNR": "how", "ARGM-CAU": "why", "R-ARGM-LOC": "where, referred to",
        "V": "predicate", "ARG4": None, "C-ARG4": None, "Buyer": None, "": None,
    }  # fmt: skip
    assert {role: frame.describe(role) for role in meanings} == meanings


@pytest.mark.parametrize("name", ["", "crane", "zzzz.01", "boat%1:06:99::", "zzzz%1:06:00::"])
def test_what_has_no_definition_gives_none(whole, name):
    doc = whole.make_doc("boats")
    doc.spans["senses"] = [Span(doc, 0, 1, "x", kb_id=name)]
    doc.spans["roles"] = [Span(doc, 0, 1, "V", kb_id=name)]
    frame = doc[0]._.frame
    assert (doc[0]._.synset, doc[0]._.definition) == (None, None)
    assert (frame.definition, frame.describe("ARG0"), frame.verbnet) == (None, None, [])
    assert frame.is_guess and frame.describe("ARGM-TMP") == "when"


def test_a_span_has_the_frames_of_its_predicates(whole):
    doc = whole("The girl wanted to buy a pony. Yes. They gave up the search.")
    rolesets = [[frame.roleset for frame in sentence._.frames] for sentence in doc.sents]
    assert rolesets == [["want.01", "buy.01"], [], ["give_up.07"]]
    for start in range(len(doc) + 1):
        for end in range(start, len(doc) + 1):
            inside = [frame for frame in doc._.frames if start <= frame.predicate.start < end]
            assert doc[start:end]._.frames == inside
    assert whole.make_doc("Not labelled")[:]._.frames == []


@pytest.mark.parametrize(
    "pattern",
    [
        {"synset_": "boat.n.01"},
        {"sense_": {"REGEX": "^boat%"}},
        {"supersense_": {"NOT_IN": ["", "verb.possession"]}},
    ],
)
def test_the_matcher_takes_senses(whole, pattern):
    matcher = Matcher(whole.vocab)
    matcher.add("boat", [[{"_": pattern}]])
    assert [span.text for span in matcher(whole("She sold the boat."), as_spans=True)] == ["boat"]


def test_json_keeps_synsets_and_definitions(whole):
    doc = whole("The well-known mothers-in-law quickly gave up their old make-up in New York.")
    copy = Doc(whole.vocab).from_json(doc.to_json())
    assert len(doc.spans["senses"]) > 5
    for name in ("sense", "synset", "supersense", "definition"):
        assert [token._.get(name) for token in copy] == [token._.get(name) for token in doc]


def test_every_sense_key_implies_its_synset():
    inventory = bundled("wsd").inventory
    for i in range(0, len(inventory.names), 41):
        assert (
            inventory.synset_of(inventory.names[i]) == inventory.synset_names[inventory.synsets[i]]
        )


def test_spacy_explains_every_label(whole):
    labels = [label for _, pipe in whole.pipeline for label in pipe.labels]
    assert len(labels) > 150
    assert [label for label in labels if not spacy.explain(label)] == []


def test_spacys_own_explanations_stay(monkeypatch):
    monkeypatch.setitem(GLOSSARY, "LST", "another's")
    before = dict(GLOSSARY)
    extend_glossary()
    assert before.items() <= GLOSSARY.items()


def test_no_definition_is_loaded_until_one_is_asked_for():
    code = """if True:
        import sys, spacy_dsdm
        opened = []
        sys.addaudithook(lambda event, args: event == "open" and opened.append(str(args[0])))
        doc = spacy_dsdm.load()("She texted the boat's owner.")
        doc[1]._.synset, doc._.frames[0].to_dict(), doc._.frames[0].describe("ARGM-TMP")
        for ask in (lambda: None, lambda: doc._.frames[0].definition, lambda: doc[3]._.definition):
            ask()
            print(sum(name.endswith("definitions.dsdm") for name in opened))
    """
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == list("012")


TEXT = st.text(st.characters(exclude_characters="\0", exclude_categories=["Cs"]), max_size=4)


@given(st.dictionaries(TEXT, TEXT), TEXT)
def test_a_saved_text_table_reads_like_a_dict(texts, other):
    content = dump_weights("texts", TextTable.pack(texts).to_state())
    table = load_weights(content, "table", "texts", TextTable.from_state)
    assert all(table.get(name) == texts.get(name) for name in (*texts, other))


def test_a_newer_text_table_is_refused():
    content = dump_weights("texts", TextTable.pack({}).to_state() | {"version": 2})
    with pytest.raises(spacy_dsdm.WeightFileError, match="newer release"):
        load_weights(content, "table", "texts", TextTable.from_state)


def test_the_view_and_the_picture_put_meanings_beside_labels(whole):
    doc = whole("Ann gave Bob a boat on Friday.")
    view, picture = as_view(doc, None), spacy_dsdm.render(doc)
    for part in ("[ARG0 Ann] (giver)", "[V gave] (transfer)", "[ARGM-TMP on Friday] (when)"):
        assert part in view
    for part in ("giver · ARG0", "when · ARGM-TMP", "give.01</strong> transfer"):
        assert part in picture
    assert all("a small vessel for travel on water" in shown for shown in (view, picture))
