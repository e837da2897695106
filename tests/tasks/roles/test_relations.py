"""Each construction, parsed in both schemes. A word is followed by its tag, then by its head and
label in Universal Dependencies, and then in spaCy's scheme if they differ."""

import pytest
import spacy
from helpers import read_syntax
from spacy.tokens import Doc

from spacy_dsdm import DsdmError
from spacy_dsdm.formats.corpora.formats import read_sentences
from spacy_dsdm.tasks.roles.phrases import derive_trees

CONSTRUCTIONS = {
    "preposition": (
        "Owls NNS 1 nsubj | nest VBP 1 ROOT | in IN 4 case 1 prep | old JJ 4 amod | "
        "barns NNS 1 obl 2 pobj | . . 1 punct",
        "(S (NP Owls) (VP nest (PP in (NP old barns))) .)",
    ),
    "two prepositions": (
        "It PRP 1 nsubj | fell VBD 1 ROOT | out IN 4 case 1 prep | of IN 4 case 2 prep | "
        "bed NN 1 obl 3 pobj",
        "(S (NP It) (VP fell (PP out of (NP bed))))",
    ),
    "preposition on a noun": (
        "Tins NNS 3 nsubj | of IN 2 case 0 prep | paint NN 0 nmod 1 pobj | leaked VBD 3 ROOT",
        "(S (NP (NP Tins) (PP of (NP paint))) (VP leaked))",
    ),
    "preposition on a clause": (
        "We PRP 1 nsubj | won VBD 1 ROOT | by IN 3 mark 1 prep | rowing VBG 1 advcl 2 pcomp",
        "(S (NP We) (VP won (SBAR by (S (VP rowing)))))",
    ),
    "copula": (
        "Tea NN 4 nsubj 1 nsubj | is VBZ 4 cop 1 ROOT | not RB 4 advmod 1 neg | "
        "very RB 4 advmod | dear JJ 4 ROOT 1 acomp | . . 4 punct 1 punct",
        "(S (NP Tea) (VP is (ADVP not) (ADJP (ADVP very) dear)) .)",
    ),
    "copula with a preposition": (
        "Jo NNP 3 nsubj 1 nsubj | was VBD 3 cop 1 ROOT | at IN 3 case 1 prep | "
        "sea NN 3 ROOT 2 pobj",
        "(S (NP Jo) (VP was (PP at (NP sea))))",
    ),
    "copula with a clause": (
        "Truth NN 4 nsubj:outer 1 nsubj | is VBZ 4 cop 1 ROOT | that IN 4 mark | "
        "we PRP 4 nsubj | lost VBD 4 ROOT 1 ccomp",
        "(S (NP Truth) (VP is (SBAR that (S (NP we) (VP lost)))))",
    ),
    "existential": (
        "There EX 1 expl | are VBP 1 ROOT | moths NNS 1 nsubj 1 attr",
        "(S (NP There) (VP are (NP moths)))",
    ),
    "auxiliaries": (
        "She PRP 4 nsubj | may MD 4 aux | not RB 4 advmod 4 neg | have VB 4 aux | "
        "slept VBN 4 ROOT",
        "(S (NP She) (VP may (ADVP not) (VP have (VP slept))))",
    ),
    "coordinated verbs": (
        "Hens NNS 1 nsubj | peck VBP 1 ROOT | , , 3 punct 1 punct | scratch VBP 1 conj | "
        "and CC 5 cc 3 cc | doze VBP 1 conj 3 conj",
        "(S (NP Hens) (VP (VP peck) , (VP scratch) and (VP doze)))",
    ),
    "coordinated clauses": (
        "I PRP 1 nsubj | cook VBP 1 ROOT | and CC 4 cc 1 cc | you PRP 4 nsubj | wash VBP 1 conj",
        "(S (S (NP I) (VP cook)) and (S (NP you) (VP wash)))",
    ),
    "coordinated objects": (
        "Buy VB 0 ROOT | figs NNS 0 obj 0 dobj | or CC 3 cc 1 cc | dates NNS 1 conj",
        "(S (VP Buy (NP (NP figs) or (NP dates))))",
    ),
    "relative clause": (
        "Dogs NNS 3 nsubj | that WDT 2 nsubj | bark VBP 0 acl:relcl 0 relcl | tire VBP 3 ROOT",
        "(S (NP (NP Dogs) (SBAR (WHNP that) (S (VP bark)))) (VP tire))",
    ),
    "control": (
        "He PRP 1 nsubj | hopes VBZ 1 ROOT | to TO 3 mark 3 aux | sail VB 1 xcomp",
        "(S (NP He) (VP hopes (S (VP to (VP sail)))))",
    ),
    "passive": (
        "Nets NNS 2 nsubj:pass 2 nsubjpass | were VBD 2 aux:pass 2 auxpass | torn VBN 2 ROOT | "
        "by IN 4 case 2 agent | seals NNS 2 obl:agent 3 pobj",
        "(S (NP Nets) (VP were (VP torn (PP by (NP seals)))))",
    ),
    "particle and indirect object": (
        "Hand VB 0 ROOT | me PRP 0 iobj 0 dative | down RP 0 compound:prt 0 prt | "
        "jars NNS 0 obj 0 dobj",
        "(S (VP Hand (NP me) (PRT down) (NP jars)))",
    ),
    "quotation": (
        "“ `` 2 punct 6 punct | We PRP 2 nsubj | sank VBD 6 ccomp | , , 2 punct 6 punct | "
        "” '' 2 punct 6 punct | Al NNP 6 nsubj | said VBD 6 ROOT",
        "(S “ (S (NP We) (VP sank)) , ” (NP Al) (VP said))",
    ),
    "crossing arc": (
        "Word NN 1 nsubj | came VBD 1 ROOT | of IN 3 case 0 prep | floods NNS 0 nmod 2 pobj",
        "(S (NP Word) (VP came (PP of (NP floods))))",
    ),
}  # fmt: skip


@pytest.fixture(scope="module")
def srl():
    return spacy.blank("en").add_pipe("dsdm_srl")


def build(vocab, text, columns):
    rows = [word.split() for word in text.split(" | ")]
    words, tags = ([row[i] for row in rows] for i in range(2))
    heads, deps = zip(*(row[columns] for row in rows), strict=True)
    return Doc(vocab, words, tags=tags, heads=list(map(int, heads)), deps=list(deps))


def write(tree, words):
    if tree.is_leaf:
        return words[tree.start]
    return f"({tree.label} {' '.join(write(child, words) for child in tree.children)})"


@pytest.mark.parametrize("columns", [slice(2, 4), slice(-2, None)], ids=["ud", "spacy"])
@pytest.mark.parametrize("name", CONSTRUCTIONS)
def test_both_schemes_give_the_same_tree(srl, name, columns):
    text, expected = CONSTRUCTIONS[name]
    doc = build(srl.vocab, text, columns)
    (tree,) = derive_trees(read_syntax(doc))
    assert write(tree, [token.text for token in doc]) == f"(TOP {expected})"


@pytest.mark.parametrize("name", CONSTRUCTIONS)
def test_both_schemes_give_the_same_frames(srl, name):
    first, second = (
        srl(build(srl.vocab, CONSTRUCTIONS[name][0], c)) for c in (slice(2, 4), slice(-2, None))
    )
    assert repr(first._.frames) == repr(second._.frames) != "[]"


def test_a_bracketed_tree_loads_as_the_same_type(srl, tmp_path):
    path = tmp_path / "tree.mrg"
    path.write_text("(TOP (S (NP (PRP He)) (VP (VBZ hopes) (S (VP (TO to) (VP (VB sail)))))))")
    (sentence,) = read_sentences(path)
    doc = build(srl.vocab, CONSTRUCTIONS["control"][0], slice(2, 4))
    (tree,) = derive_trees(read_syntax(doc))
    assert write(sentence.tree, sentence.words) == write(tree, sentence.words)


@pytest.mark.parametrize(
    ("deps", "named"), [("sb ROOT oa", "oa, sb"), ("pobj ROOT obj", "obj, pobj")]
)
def test_an_unknown_scheme_is_an_error(srl, deps, named):
    doc = Doc(srl.vocab, ["Cats", "eat", "fish"], heads=[1, 1, 1], deps=deps.split())
    with pytest.raises(DsdmError, match=f"in neither: it has the labels {named}"):
        srl(doc)


def test_a_treebanks_own_subtypes_are_understood(srl):
    doc = srl(
        Doc(srl.vocab, ["Cats", "eat", "fish"], heads=[1, 1, 1], deps=["nsubj:x", "root", "obj:y"])
    )
    assert repr(doc._.frames) == "[<Frame eat.01 [ARG0: Cats] [V: eat] [ARG1: fish]>]"
