"""The path algorithm, on trees worked by hand."""

import re

import pytest
import spacy
from helpers import SAMPLE

import spacy_dsdm
from spacy_dsdm.models.papers.counted import Counted
from spacy_dsdm.tasks.chunks.iob import Chunk
from spacy_dsdm.tasks.chunks.phrase_trees import Tree
from spacy_dsdm.tasks.roles.forest import Forest
from spacy_dsdm.tasks.roles.roots import RootFinder


def forest_of(brackets):
    """A leaf is its tag alone."""
    stack, n_words = [Tree("TOP", 0, 0)], 0
    for piece in re.findall(r"\(\w+|\)|[^\s()]+", brackets):
        if piece.startswith("("):
            stack.append(Tree(piece[1:], n_words, n_words))
            stack[-2].children.append(stack[-1])
        elif piece == ")":
            stack.pop().end = n_words
        else:
            stack[-1].children.append(Tree(piece, n_words, n_words := n_words + 1))
    return Forest(stack)


# Then she tried to be seen there.
CONTROL = "(S (ADVP RB) (NP PRP) (VP VBD (S (VP TO (VP VB (VP VBN (ADVP RB)))))) .)"
SEEN, ITS_ARGUMENTS = 5, [Chunk(1, 2, "ARG1"), Chunk(6, 7, "ARGM-LOC")]


def trained(**settings):
    finder, forest = RootFinder.create(Counted(**settings)), forest_of(CONTROL)
    for training_set in finder.training_sets(forest, [SEEN], [ITS_ARGUMENTS]):
        training_set.train()
    return finder, forest


def test_a_path_steps_down_to_each_auxiliary_and_to_no_other_verb():
    finder, forest = trained(step_down=True)
    assert " ".join(node.label for node in forest.walk(SEEN)) == "VBN VP VP VB VP TO S VP S TOP"
    (path,) = finder.grow_paths(forest, [SEEN])
    assert " ".join(node.label for node in path) == "VBN VP VP VB VP TO"


@pytest.mark.parametrize(
    ("roots", "starts"), [("path", [6]), ("ancestors", [0, 1, 6]), ("judged", [1, 6])]
)
def test_which_siblings_are_roots(roots, starts):
    finder, forest = trained(step_down=True, roots=roots)
    assert [tree.start for _, tree in finder.find(forest, [SEEN])] == starts
    assert finder.find(forest, []) == []


@pytest.mark.parametrize(
    "model", ["counted:step_down=true,roots=judged", "revised:factored=true,roots=ancestors"]
)
def test_trains_saves_and_loads(vocab, tmp_path, model):
    docs = spacy_dsdm.read_corpus(SAMPLE / "roles-train.conll", vocab)
    nlp = spacy_dsdm.train("srl", docs, model=model)
    nlp.to_disk(tmp_path)
    scores = spacy_dsdm.evaluate(spacy.load(tmp_path), docs)["roles_per_type"]
    assert scores == spacy_dsdm.evaluate(nlp, docs)["roles_per_type"]
    assert scores["ARG0"]["f"] > 0.7
    assert not nlp("")._.frames
