import numpy as np
import pytest
import reference_parser as reference
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_parser import is_projective, is_tree, trees

from spacy_dsdm.kernels.core.table import KeyIndex, Table
from spacy_dsdm.kernels.parsing.beam import parse
from spacy_dsdm.kernels.parsing.beam_trainer import BeamPerceptron
from spacy_dsdm.kernels.parsing.labelling import favour
from spacy_dsdm.kernels.parsing.rewriting import Rewriter
from spacy_dsdm.kernels.parsing.state_features import FEATURE_COLUMNS, extract_word_features
from spacy_dsdm.models.sequences import COLUMN
from spacy_dsdm.tasks.parsing.templates import FEATURE_SETS, LABEL_TEMPLATES
from spacy_dsdm.tasks.parsing.transitions import compile_features
from spacy_dsdm.tasks.parsing.trees import lift_crossing_arcs, whole_trees

TEMPLATES = FEATURE_SETS["rich"]
FEATURES = compile_features(TEMPLATES)
N_ACTIONS = 6
SPREADS = st.sampled_from([0, 3, 40])


def words_of(size):
    return st.lists(st.tuples(*[st.integers(1, 2)] * 6), min_size=size, max_size=size)


@st.composite
def parsed(draw):
    heads = lift_crossing_arcs(np.array(draw(trees(6)), np.int32)).tolist()
    labels = [2 * draw(st.integers(1, 2)) for _ in heads]
    actions = [reference.ROOT if h == i else labels[i] + (h < i) for i, h in enumerate(heads)]
    return draw(words_of(len(heads))), heads, actions


@st.composite
def rules(draw):
    heads = [-1 if head == i else head for i, head in enumerate(draw(trees(4, 2)))]
    pairs = [(a, b) for a in range(len(heads)) for b in range(len(heads)) if b not in (a, heads[a])]
    vertices = [(head, draw(st.integers(0, 1)), 0, 0) for head in heads]
    return vertices, *draw(st.sampled_from(pairs))


def arrays(words, *fields):
    bounds = np.array([0, len(words)], np.int32)
    return np.array(words, np.uint64), bounds, *(np.array(column, np.int32) for column in fields)


def train(sentences, width, early, margin, beam_threshold=0):
    nothing = np.empty(0, np.uint64), np.empty((0, N_ACTIONS), np.float32)
    trainer = BeamPerceptron(
        *nothing,
        width=width,
        early=early,
        margin=margin,
        beam_threshold=beam_threshold,
        seed=0,
        max_rows=10**6,
    )
    for sentence in sentences:
        trainer.learn(FEATURES, *arrays(*sentence), 0)
    return trainer


@settings(max_examples=25)
@given(
    st.lists(parsed(), min_size=1, max_size=3),
    st.integers(1, 3),
    st.booleans(),
    st.integers(0, 9),
    SPREADS,
)
def test_learning_agrees_with_the_reference(sentences, width, early, margin, beam_threshold):
    trainer = train(sentences, width, early, margin, beam_threshold)
    expected = reference.learn(
        sentences, TEMPLATES, N_ACTIONS, width, early, margin, beam_threshold
    )
    found = dict(zip(trainer.index.keys.tolist(), trainer.weights, strict=True))
    for key in found.keys() | expected.keys():
        assert np.allclose(found.get(key, 0), expected.get(key, 0), atol=1e-4)


@settings(max_examples=50)
@given(
    parsed(),
    st.integers(1, 11).flatmap(words_of),
    st.integers(1, 4),
    st.lists(rules(), max_size=3),
    SPREADS,
)
def test_search_agrees_with_the_reference_and_gives_one_tree(
    seen, words, width, rules, beam_threshold
):
    keys = train([seen], 2, True, 5).index.keys
    rows = np.random.default_rng(0).integers(-9, 9, (len(keys), N_ACTIONS), np.int8)
    heads, actions = parse(
        Table(keys, rows, 1), FEATURES, Rewriter(rules), *arrays(words), width, beam_threshold
    )
    weights = dict(zip(keys.tolist(), rows.tolist(), strict=True))
    expected = reference.parse(words, weights, TEMPLATES, N_ACTIONS, width, rules, beam_threshold)
    assert (heads.tolist(), actions.tolist()) == expected
    assert is_tree(heads.tolist())


@given(parsed())
def test_finished_arcs_are_described_as_states(sentence):
    words, heads, actions = sentence
    columns = [column for column in FEATURE_COLUMNS if column in " ".join(LABEL_TEMPLATES).split()]
    found = compile_features(columns).extract_arc_features(*arrays(*sentence))
    arcs = {i + 1: (0 if h == i else h + 1, actions[i]) for i, h in enumerate(heads)}
    for word, row in enumerate(found.tolist(), 1):
        state = reference.State(tuple(words), (arcs[word][0],), word, arcs)
        places = state.places()
        assert row == [state.atom(places[v.split(".")[0]], v.split(".")[1]) for v in columns]


@given(st.lists(st.tuples(st.integers(1, 4), st.integers(1, 3)), max_size=9))
def test_looking_ahead(words):
    given = np.zeros((len(words), len(COLUMN)), np.uint64)
    given[:, [COLUMN["word"], COLUMN["tag"]]] = np.reshape(words, (-1, 2))
    finite, stops, saying = (KeyIndex(np.array([n], np.uint64)) for n in (1, 2, 3))
    bounds = np.array([0, len(words)], np.int32)
    found = extract_word_features(given, bounds, COLUMN["tag"], finite, stops, saying)
    for i, row in enumerate(found.tolist()):
        later = words[i + 1 :]
        marks = [*filter(None, ((tag == 1) + word * (word == 2) for word, tag in later)), 0, 0]
        says = any(word == 3 for word, _ in later)
        assert row == [*words[i], 0, 0, says, 1 + 33 * marks[0] + marks[1]]


def test_the_label_of_the_search_is_favoured():
    scores = np.zeros((3, 2), np.float32)
    favour(scores, np.array([2, 0, 1], np.int32), np.array([-1, 0, 1], np.int32), 3)
    assert scores.tolist() == [[0, 3], [0, 0], [3, 0]]


@given(trees(12))
def test_lifting_changes_only_what_crosses(heads):
    lifted = lift_crossing_arcs(np.array(heads, np.int32)).tolist()
    assert is_tree(lifted)
    assert is_projective(lifted)
    assert (lifted == heads) == is_projective(heads)
    assert all(new in reference.ancestors(heads, word) for word, new in enumerate(lifted))


@given(st.integers(1, 6).flatmap(lambda n: st.lists(st.integers(0, n - 1), min_size=n, max_size=n)))
def test_whole_trees(heads):
    bounds = np.array([0, len(heads)], np.int32)
    assert whole_trees(np.array(heads, np.int32), bounds).tolist() == [is_tree(heads)]


@pytest.mark.parametrize(
    ("heads", "actions"),
    [([0, 3, 0, 0], [64, 2, 3, 3]), ([1, 0], [2, 3]), ([0, 5], [64, 3]), ([0, 0], [64, 9])],
)
def test_the_trainer_refuses_what_is_not_a_projective_tree(heads, actions):
    with pytest.raises(ValueError, match=r"projective|sentence"):
        train([([(1,) * 6] * len(heads), heads, actions)], 2, True, 0)
