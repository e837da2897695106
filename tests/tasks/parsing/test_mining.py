import itertools
from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_parser import trees

from spacy_dsdm import RuleFileError
from spacy_dsdm.tasks.parsing.patterns import LABEL, MAX_CONDITIONS, Parses, best_rule
from spacy_dsdm.tasks.parsing.rule_file import format_rules, parse_rules
from spacy_dsdm.tasks.parsing.rules import Rule, Vertex

HEADER = "spacy-dsdm rules, version 1\n"


@st.composite
def mistaken(draw):
    heads = draw(trees(5, 2))
    attributes = [[draw(st.integers(0, 2)) for _ in heads] for _ in range(3)]
    return heads, draw(trees(len(heads), len(heads))), attributes


def as_parses(sentences):
    offsets = np.cumsum([0, *(len(heads) for heads, _, _ in sentences)])
    heads, gold = (
        np.concatenate(
            [np.add(one[i], offset) for one, offset in zip(sentences, offsets, strict=False)]
        )
        for i in range(2)
    )
    numbers = np.arange(len(sentences)).repeat(np.diff(offsets))
    attributes = np.concatenate([one[2] for one in sentences], axis=1)
    return Parses(*(array.astype(np.int32) for array in (numbers, attributes, heads, gold)))


def exhaustive_gain(sentences, min_support, max_size):
    """Tries every connected set of words, with every set of its conditions and every change."""
    matching, right = defaultdict(set), defaultdict(set)
    for number, (heads, gold, attributes) in enumerate(sentences):
        sizes = range(2, max_size + 1)
        for words in (c for n in sizes for c in itertools.combinations(range(len(heads)), n)):
            inner = tuple(
                words.index(heads[w]) if heads[w] in set(words) - {w} else -1 for w in words
            )
            if inner.count(-1) > 1:
                continue
            facts = [
                (kind, place, attributes[kind][word])
                for kind in range(3)
                for place, word in enumerate(words)
                if attributes[kind][word]
                and not (kind == LABEL and inner[place] < 0 and heads[word] != word)
            ]
            for chosen in (
                c for n in range(MAX_CONDITIONS + 1) for c in itertools.combinations(facts, n)
            ):
                matching[inner, chosen].add(number)
                for place, word in enumerate(words):
                    if gold[word] in words and gold[word] not in (word, heads[word]):
                        right[inner, chosen, place, words.index(gold[word])].add(number)
    gains = [
        2 * len(found) - len(matching[rule[:2]])
        for rule, found in right.items()
        if len(found) >= min_support
    ]
    return max([0, *gains])


@settings(max_examples=30)
@given(st.lists(mistaken(), min_size=1, max_size=4), st.data())
def test_the_miner_equals_exhaustive_search(kinds, data):
    sentences = data.draw(st.lists(st.sampled_from(kinds), min_size=1, max_size=6))
    min_support, max_size = data.draw(st.integers(1, 2)), data.draw(st.integers(2, 4))
    parses = as_parses(sentences)
    found = best_rule(
        parses, min_support, max_size=max_size, expected_gain=data.draw(st.integers(0, 6))
    )
    assert (found.gain if found else 0) == exhaustive_gain(sentences, min_support, max_size)
    if found:
        right, wrong = (set(parses.sentences[rows[:, 0]]) for rows in (found.right, found.wrong))
        assert 2 * len(right) - len(right | wrong) == found.gain


def test_a_planted_rule_is_recovered():
    """Word 3 should depend on word 1 whenever word 2 has tag 7. Other mistakes are random."""
    random, sentences = np.random.default_rng(0), []
    for _ in range(300):
        attributes = random.integers(1, 9, (3, 6))
        gold = [1, 1, 1, 1 if attributes[0, 2] == 7 else 2, 3, 4]
        if random.random() < 0.2:
            gold[5] = random.integers(5)
        sentences.append(([1, 1, 1, 2, 3, 4], gold, attributes))
    found = best_rule(as_parses(sentences), 5)
    assert {tuple(row[[found.shape.moved, found.shape.new_head]] % 6) for row in found.right} == {
        (3, 1)
    }
    assert found.conditions[0].tolist().count(7) == np.count_nonzero(found.conditions) == 1
    assert found.gain == sum(gold[3] == 1 for _, gold, _ in sentences)


values = st.text(st.characters(exclude_categories=("Cs", "Cc", "Zl", "Zp")), max_size=4)


@given(values, values, st.sampled_from(["", "A note.", "Two\nlines"]))
def test_rule_files_round_trip(word, tag, note):
    rule = Rule((Vertex(label="ROOT"), Vertex(0, word, tag), Vertex(1, label="obl")), 2, 0, note)
    (read,) = parse_rules(format_rules([rule]), "rules")
    assert (read, read.note) == (rule, note)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: the file is empty"),
        ("if\n", "line 1: a rule file begins"),
        ("spacy-dsdm rules, version 2", "line 1: .*Upgrade"),
        (HEADER + "\nA\n", "line 3: a rule begins with `if`"),
        (HEADER + "if\nA\nB head=A\n", "line 2: the rule has no `then`"),
        (HEADER + "if\nA colour=red\n", "line 3: 'colour=red' is not one of"),
        (HEADER + 'if\nA word="open\n', "line 3: No closing quotation"),
        (HEADER + "if\nA\nB head=Z\nthen A head=B", "line 5: the rule has no word named 'Z'"),
        (HEADER + "if\nA\nB\nthen A head=B", "line 5: every word of a rule but one"),
        (HEADER + "if\nA\nB head=C\nC head=B\nthen A head=B", "line 6: .*cycle"),
        (HEADER + "if\nA\nB head=A\nthen B head=A", "line 5: .*new head"),
        (HEADER + "if\nA\nB head=A\nthen", "line 5: a rule ends with one change"),
    ],
)
def test_a_malformed_rule_file_is_an_error_that_names_the_line(text, message):
    with pytest.raises(RuleFileError, match=f"rules.txt, {message}"):
        parse_rules(text, "rules.txt")
