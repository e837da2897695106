"""Phrase trees derived from dependencies, with the Penn Treebank's labels and shapes."""

from collections.abc import Iterator
from itertools import pairwise

from ...kernels.roles.clauses import RELATIONS
from ..chunks.phrase_trees import Tree
from .syntax import Syntax

# These words stand in their head's phrase as they are, if they have no children.
BARE = {
    *"auxiliary passive marker case determiner adjective compound punctuation conjunction".split()
}
FLOATING = ("punctuation", "conjunction")
PHRASES = {
    "VB": "VP",
    "MD": "VP",
    "JJ": "ADJP",
    "RB": "ADVP",
    "RP": "PRT",
    "UH": "INTJ",
    "IN": "PP",
}
WH_PHRASES = {"WRB": "WHADVP", "WDT": "WHNP", "WP": "WHNP"}

# A child's relation, and its phrase.
Child = tuple[str, Tree]


def derive_trees(syntax: Syntax) -> Iterator[Tree]:
    """A tree for each sentence, over the numbers of all the words."""
    heads, relations = syntax.clauses.heads.tolist(), syntax.clauses.relations.tolist()
    tags = syntax.tags(range(len(heads)))
    for begin, end in pairwise(syntax.words.bounds.tolist()):
        children: dict[int, list[int]] = {word: [] for word in range(begin, end)}
        roots = [word for word in children if heads[word] == word]
        for word in children:
            if heads[word] != word and RELATIONS[relations[word]] not in FLOATING:
                children[heads[word]].append(word)
        order = list(roots)
        for word in order:
            order += children[word]
        phrases: dict[int, Tree] = {}
        for word in reversed(order):
            own = [(RELATIONS[relations[child]], phrases[child]) for child in children[word]]
            phrases[word] = _project(
                Tree(tags[word], word, word + 1), RELATIONS[relations[word]], own
            )
        top = Tree("TOP", begin, end, [phrases[root] for root in roots])
        if len(roots) == 1 and not top.children[0].is_leaf:
            top.children[0].start, top.children[0].end = begin, end
        yield _fill_gaps(top, tags)


def _join(label: str, parts: list[Tree]) -> Tree:
    return Tree(label, parts[0].start, parts[-1].end, parts)


def _take(side: list[Child], until: tuple[str, ...]) -> list[Tree]:
    """Remove children from the inside outwards, up to one with any of those relations."""
    taken = []
    while side and side[-1][0] not in until:
        taken.append(side.pop()[1])
    return taken


def _project(leaf: Tree, relation: str, children: list[Child]) -> Tree:
    if not children and relation in BARE:
        return leaf
    left = [child for child in children if child[1].start < leaf.start]
    right = [child for child in reversed(children) if child[1].start > leaf.start]
    label = WH_PHRASES.get(leaf.label) or PHRASES.get(leaf.label[:2], "NP")
    if label == "VP":
        return _project_clause(leaf, relation, left, right)
    phrase = _join(label, [*_take(left, ("case", "marker"))[::-1], leaf])
    while right and (label != "NP" or right[-1][0] in ("compound", "case")):
        phrase.children.append(right.pop()[1])
        phrase.end = phrase.children[-1].end
    if right:
        phrase = _join(label, [phrase, *_take(right, ())])
    return _join("PP", [*_take(left, ())[::-1], phrase]) if left else phrase


def _project_clause(verb: Tree, relation: str, left: list[Child], right: list[Child]) -> Tree:
    phrase = _join("VP", [verb, *_take(right, ("conjunct",))])
    # A conjunct without a subject shares the auxiliaries and the subject.
    shared = []
    while right and right[-1][0] == "conjunct" and right[-1][1].label == "VP":
        shared.append(right.pop()[1])
    if shared:
        phrase = _join("VP", [phrase, *shared])
    adverbs: list[Tree] = []
    while left and (left[-1][0] in ("adverb", "auxiliary", "passive") or left[-1][1].label == "TO"):
        role, child = left.pop()
        if role == "adverb":
            adverbs.append(child)
        else:
            phrase, adverbs = _join("VP", [child, *adverbs[::-1], phrase]), []
    if relation == "conjunct" and not any(role == "subject" for role, _ in left):
        before = [*adverbs, *_take(left, ())][::-1]
        return _join("VP", [*before, phrase, *_take(right, ())]) if before or right else phrase
    opener = []
    if left and relation != "root" and (left[0][0] == "marker" or left[0][1].label[:2] == "WH"):
        opener = [left.pop(0)[1]]
    phrase = _join("S", [*[*adverbs, *_take(left, ())][::-1], phrase])
    if right:
        phrase = _join("S", [phrase, *_take(right, ())])
    return _join("SBAR", [*opener, phrase]) if opener or relation == "relative" else phrase


def _fill_gaps(top: Tree, tags: list[str]) -> Tree:
    """Punctuation and conjunctions join the lowest phrase around them, whatever their heads."""
    pending = [top]
    while pending:
        phrase = pending.pop()
        pending += [child for child in phrase.children if not child.is_leaf]
        filled, position = [], phrase.start
        for child in [*phrase.children, Tree("", phrase.end, phrase.end)]:
            filled += [*(Tree(tags[i], i, i + 1) for i in range(position, child.start)), child]
            position = child.end
        phrase.children = filled[:-1]
    return top
