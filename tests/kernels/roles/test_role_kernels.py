import itertools

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_parser import ancestors, is_projective, is_tree, trees

from spacy_dsdm.kernels.roles.candidates import MAX_CANDIDATES, find_candidates
from spacy_dsdm.kernels.roles.clauses import RELATIONS, WORD_KINDS, Clauses
from spacy_dsdm.kernels.roles.features import (
    ARGUMENT_COLUMNS,
    WORD_COLUMNS,
    extract_argument_features,
    extract_word_features,
)
from spacy_dsdm.kernels.roles.frames import best_arguments

R = {name: number for number, name in enumerate(RELATIONS)}
ANY_RELATION, ANY_KIND = tuple(R.values()), 2 ** len(WORD_KINDS) - 1
FLOATING = (R["punctuation"], R["conjunction"])
UNCHANGING = [
    R[name] for name in ("object", "adverb", "determiner", "particle", "passive", "marker")
]


def ints(values):
    return np.array(values, np.int32)


@st.composite
def clauses(draw, relations=ANY_RELATION, kinds=ANY_KIND):
    heads = draw(trees(10))
    fields = (
        [draw(values) for _ in heads]
        for values in (st.sampled_from(relations), st.integers(0, kinds))
    )
    return heads, Clauses(ints(heads), *map(ints, fields), ints([0, len(heads)]))


def phrase(heads, word):
    return [other for other in range(len(heads)) if word in ancestors(heads, other)]


@settings(max_examples=300)
@given(clauses())
def test_any_parse_becomes_one_projective_tree(made):
    heads = made[1].heads.tolist()
    assert is_tree(heads)
    assert is_projective(heads)
    assert made[1].relations.max() < R["copula"]


@given(clauses(UNCHANGING))
def test_a_crossing_phrase_joins_its_nearest_ancestor_that_it_touches(made):
    heads, tree = made
    expected, edges = list(heads), {}
    for word in sorted(range(len(heads)), key=lambda word: -len(ancestors(heads, word))):
        left = right = word
        while touching := [
            other
            for other, (first, last) in edges.items()
            if word in ancestors(heads, other) and (last == left - 1 or first == right + 1)
        ]:
            first, last = edges.pop(touching[0])
            left, right, expected[touching[0]] = min(left, first), max(right, last), word
        edges[word] = left, right
    assert tree.heads.tolist() == expected


@given(clauses(kinds=2 ** WORD_KINDS.index("opens") - 1))
def test_candidates_have_the_childrens_phrases_and_never_the_predicate(made):
    tree = made[1]
    heads, relations, words = tree.heads.tolist(), tree.relations, ints(range(len(made[0])))
    rows, bounds = find_candidates(tree, words, words + 1)
    for word in words:
        spans = [tuple(row) for row in rows[bounds[word] : bounds[word + 1], 1:3].tolist()]
        assert len(set(spans)) == len(spans) <= MAX_CANDIDATES
        assert all(first <= last and not first <= word <= last for first, last in spans)
        for child in (c for c in words if heads[c] == word != c and relations[c] not in FLOATING):
            solid = [other for other in phrase(heads, child) if relations[other] not in FLOATING]
            assert (solid[0], solid[-1]) in spans


def word_columns(tree, given, word):
    heads, relations = tree.heads.tolist(), tree.relations.tolist()

    def below(*names):
        return [
            c for c, h in enumerate(heads) if h == word != c and RELATIONS[relations[c]] in names
        ]

    def value_of(words, column):
        return given[words[0]][column] if words and 0 <= words[0] < len(heads) else 0

    def bits(names):
        return sum({1 << relations[child] for child in below(*names)})

    objects, head = (
        below("object", "predicative", "open", "complement"),
        [heads[word]] * (heads[word] != word),
    )
    return {
        **dict(zip(WORD_COLUMNS, given[word], strict=False)),
        "relation": relations[word],
        "children": bits(set(RELATIONS) - {"punctuation", "conjunction"}),
        "complements": bits("subject object indirect predicative complement open".split()),
        "marker": value_of(below("case", "marker"), 0),
        "particle": value_of(below("particle")[::-1], 0),
        "auxiliary": value_of(below("auxiliary", "passive")[::-1], 1),
        "subject": value_of(below("subject")[::-1], 1),
        **{"object": value_of(objects, 1), "object_tag": value_of(objects, 2)},
        **{"head": value_of(head, 1), "head_tag": value_of(head, 2)},
        **{"previous": value_of([word - 1], 0), "previous_tag": value_of([word - 1], 2)},
        **{"next": value_of([word + 1], 0), "next_tag": value_of([word + 1], 2)},
        **({"voice": 1} if below("passive") else {"voice": 2} if below("auxiliary") else {}),
    }


@given(clauses())
def test_columns_agree_with_the_reference(made):
    tree, words = made[1], ints(range(len(made[0])))
    given = np.arange(1, 4 * len(words) + 1, dtype=np.uint64).reshape(-1, 4)
    columns = extract_word_features(tree, given)
    expected = [word_columns(tree, given.tolist(), word) for word in words.tolist()]
    for row, own in zip(columns.tolist(), expected, strict=True):
        assert dict(zip(WORD_COLUMNS, row, strict=True)).items() >= own.items()
    rows = find_candidates(tree, words, words + 1)[0]
    found = extract_argument_features(tree, columns, rows, np.full(len(rows), 7, np.uint64))
    for row, (verb, first, last, head, origin, top) in zip(
        found.tolist(), rows.tolist(), strict=True
    ):
        path, above = 0, ancestors(tree.heads.tolist(), verb)
        for step in above[: above.index(top)]:
            path = 64 * path + expected[step]["relation"] + 1
        own = {
            **{
                column: expected[head][column]
                for column in "word lemma tag relation children marker".split()
            },
            **{
                f"verb_{column}": expected[verb][column] for column in ("tag", "relation", "marker")
            },
            **{"verb": expected[verb]["lemma"], "ancestor": expected[top]["lemma"], "roleset": 7},
            **{"first": expected[first]["word"], "before_tag": expected[first]["previous_tag"]},
            **{"last_tag": expected[last]["tag"], "after": expected[last]["next"]},
            **{"side": first > verb, "origin": origin, "path": path},
            "verb_subject": expected[verb]["subject"],
            "length": max(size for size in (1, 2, 3, 4, 7, 12) if size <= last - first + 1),
        }
        assert dict(zip(ARGUMENT_COLUMNS, row, strict=True)).items() >= own.items()


spans = st.tuples(st.integers(0, 6), st.integers(0, 2)).map(lambda pair: (pair[0], sum(pair)))


@given(st.lists(spans, max_size=5), st.integers(0, 99))
def test_the_frame_decoder_equals_exhaustive_search(spans, seed):
    cores, cost = [0, 1, 6, 0], 0.2
    probabilities = np.random.default_rng(seed).dirichlet(np.ones(4), len(spans)).astype(np.float32)

    def gain(rows, classes):
        words = [word for row in rows for word in range(spans[row][0], spans[row][1] + 1)]
        roles = [cores[c] for c in classes if cores[c]]
        is_legal = len(set(words)) == len(words) and len(set(roles)) == len(roles)
        return (
            sum(probabilities[r, c] - cost for r, c in zip(rows, classes, strict=True))
            if is_legal
            else -1
        )

    labellings = itertools.product(range(4), repeat=len(spans))
    best = max(gain(np.flatnonzero(one), [c for c in one if c]) for one in labellings)
    firsts, lasts = ints(spans).reshape(-1, 2).T
    found = best_arguments(
        probabilities, firsts, lasts, ints([0, len(spans)]), ints(cores), ints([0] * 4), cost
    )
    assert np.isclose(gain(*found), best, atol=1e-5)
    assert np.all(np.diff(firsts[found[0]]) > 0)


def test_a_continuation_needs_something_to_continue():
    probabilities = np.eye(3, dtype=np.float32)[[2, 1, 2]]
    words = ints([0, 1, 2])
    found = best_arguments(
        probabilities, words, words, ints([0, 3]), ints([0, 1, 0]), ints([0, 0, 1]), 0.3
    )
    assert [part.tolist() for part in found] == [[1, 2], [1, 2]]
