"""Derives chunks from Penn Treebank trees, by the conventions of CoNLL-2000.

Each word is given to one phrase, its owner. A chunk is a run of words with the same owner.
"""

from collections.abc import Iterator
from itertools import groupby

from .iob import Chunk
from .phrase_trees import Tree

CHUNK_TYPES = {
    **{label: label for label in "NP VP PP ADJP ADVP SBAR PRT CONJP INTJ LST".split()},
    **{f"WH{label}": label for label in ("NP", "PP", "ADJP", "ADVP")},
    **dict.fromkeys(("NML", "NX", "NAC", "QP"), "NP"),
}
NOMINAL_PARTS = {"NML", "NX", "NAC"}
MODIFIERS = {"ADJP", "ADVP", "WHADJP", "WHADVP", "QP"}
BRACKETS = {"-LRB-", "-RRB-", "(", ")"}
CONNECTIVES = {",", ".", ":", "``", "''", "CC", "HYPH", "NFP", "SYM", *BRACKETS}

# A node, the phrase that owns it (None: itself), and whether all its words go to that owner.
Assignment = tuple[Tree, Tree | None, bool]


def chunks_from_tree(tree: Tree) -> list[Chunk]:
    tags = [leaf.label for leaf in tree.leaves()]
    owners = _find_owners(tree, len(tags))
    _keep_compounds_whole(owners, tags)
    chunks = []
    for owner, run in groupby(range(len(tags)), key=owners.__getitem__):
        if owner is not None and owner.label in CHUNK_TYPES:
            label = CHUNK_TYPES[owner.label]
            kept = [i for i in run if tags[i] not in CONNECTIVES or label in ("CONJP", "LST")]
            while label == "VP" and kept and tags[kept[-1]] == "RB":
                kept.pop()
            if kept:
                chunks.append(Chunk(kept[0], kept[-1] + 1, label))
    return chunks


def _find_owners(tree: Tree, n_words: int) -> list[Tree | None]:
    owners: list[Tree | None] = [None] * n_words
    pending: list[Assignment] = [(tree, None, False)]
    while pending:
        node, owner, whole = pending.pop()
        if node.is_leaf:
            owners[node.start] = None if node.label in BRACKETS else owner
        elif whole:
            pending.extend((child, owner, True) for child in node.children)
        elif CHUNK_TYPES.get(node.label) == "NP":
            pending.extend(_assign_noun_phrase(node, owner or node))
        elif node.label == "VP":
            pending.extend(_assign_verb_phrase(node, owner or node))
        else:
            pending.extend(_assign_other_phrase(node))
    # A possessive 's opens the noun phrase of the thing possessed.
    for leaf in tree.leaves():
        if leaf.label == "POS":
            following = owners[leaf.end] if leaf.end < n_words else None
            is_noun_phrase = following is not None and CHUNK_TYPES.get(following.label) == "NP"
            owners[leaf.start] = following if is_noun_phrase else Tree("NP", leaf.start, leaf.end)
    return owners


def _is_word(node: Tree) -> bool:
    return node.is_leaf and node.label not in CONNECTIVES


def _is_hyphenated(node: Tree) -> bool:
    return any(child.label == "HYPH" for child in node.children)


def _assign_noun_phrase(node: Tree, owner: Tree) -> Iterator[Assignment]:
    heads = [
        child
        for child in node.children
        if child.label in NOMINAL_PARTS or (_is_word(child) and child.label not in ("DT", "POS"))
    ]
    has_inner_phrase = any(child.label in ("NP", "WHNP") for child in node.children)
    is_headless = not heads and not has_inner_phrase
    head_start = heads[-1].start if heads else node.start
    for child in node.children:
        before_head = child.start < head_start
        if child.is_leaf or child.label == "QP":
            yield child, owner, True
        elif child.label in NOMINAL_PARTS:
            yield child, owner, _is_hyphenated(child)
        elif before_head and child.label != "NP" and (child.label == "VP" or _is_hyphenated(child)):
            yield child, owner, True
        elif child.label in MODIFIERS or child.label == "UCP":
            joins = before_head or is_headless
            yield child, owner if joins else None, joins
        else:
            yield child, None, False


def _assign_verb_phrase(node: Tree, owner: Tree) -> Iterator[Assignment]:
    verbal = [child for child in node.children if child.label == "VP" or _is_word(child)]
    first_phrase = next((child for child in verbal if child.label == "VP"), None)
    last_verb = first_phrase or (verbal[-1] if verbal else node)
    for child in node.children:
        if child.is_leaf or (child.label == "ADVP" and child.start < last_verb.start):
            yield child, owner, True
        elif child is first_phrase:
            yield child, owner, False
        elif _is_bare_clause(child) and child.start == last_verb.end:
            # "wants to go" and "began selling" are one chunk.
            yield child.children[0], owner, False
        else:
            yield child, None, False


def _is_bare_clause(node: Tree) -> bool:
    return node.label == "S" and [child.label for child in node.children] == ["VP"]


def _assign_other_phrase(node: Tree) -> Iterator[Assignment]:
    takes_modifiers = node.label in MODIFIERS
    head_start = max((child.start for child in node.children if _is_word(child)), default=-1)
    for child in node.children:
        is_modifier = child.label in MODIFIERS or child.label in NOMINAL_PARTS
        if child.is_leaf or (takes_modifiers and is_modifier and child.start < head_start):
            yield child, node, True
        else:
            yield child, None, False


def _keep_compounds_whole(owners: list[Tree | None], tags: list[str]) -> None:
    """Newer treebanks split "well-known" in three. CoNLL-2000 has one word, so one chunk."""
    for i in range(len(tags) - 2, 0, -1):
        if tags[i] == "HYPH" and not {tags[i - 1], tags[i + 1]} & CONNECTIVES:
            left, right = owners[i - 1], owners[i + 1]
            if left is not None and right is not None and left is not right:
                start = i
                while start > 0 and owners[start - 1] is left:
                    start -= 1
                owners[start:i] = [right] * (i - start)
            owners[i] = right
