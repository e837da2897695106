import pytest
from helpers import bracket
from hypothesis import given
from hypothesis import strategies as st
from spacy.tokens import DocBin

from spacy_dsdm import CorpusError, CorpusWarning, read_corpus

CONLLU = """\
# newdoc id = notes-owls
# text = Owls don't sleep.
1 Owls owl NOUN NNS Number=Plur 4 nsubj _ _
2-3 don't _ _ _ _ _ _ _ _
2 do do AUX VBP _ 4 aux _ _
3 n't not PART RB _ 4 advmod _ _
4 sleep sleep VERB VB _ 0 root _ SpaceAfter=No
4.1 well well ADV RB _ _ _ _ _
5 . . PUNCT . _ 4 punct _ _

1 Mice mouse NOUN NNS _ 2 nsubj _ _
2 hide hide VERB _ _ 0 root _ _
""".replace(" ", "\t")

SKELETON = """\
notes/00/owls.xml 0 0 [WORD] NNS (TOP(S(NP*) - - (ARG0*)
notes/00/owls.xml 0 1 [WORD] VBP (VP* - - *
notes/00/owls.xml 0 2 [WORD] RB * - - (ARGM-NEG*)
notes/00/owls.xml 0 3 [WORD] VB (VP*)) sleep sleep.01 (V*)
notes/00/owls.xml 0 4 [WORD] . *)) - - *

notes/00/owls.xml 1 0 [WORD] NNS (TOP(NP*)) - -
"""

ONTONOTES = """\
#begin document (x/y); part 000
x/y 0 0 Ann NNP (TOP(S(NP* - - - Speaker (PERSON* (ARG0* (1
x/y 0 1 Lee NNP *) - - - Speaker *) *) 1)
x/y 0 2 left VBD (VP*) leave 01 1 Speaker * (V*) -
x/y 0 3 /. . *)) - - - Speaker * * -

#end document
"""


def test_conllu(read):
    (doc,) = read(CONLLU)
    assert [sentence.text for sentence in doc.sents] == ["Owls don't sleep.", "Mice hide"]
    assert [token.tag_ for token in doc] == ["NNS", "VBP", "RB", "VB", ".", "NNS", ""]
    assert [token.head.i for token in doc] == [3, 3, 3, 3, 3, 6, 6]
    assert (doc[0].lemma_, doc[0].pos_, str(doc[0].morph)) == ("owl", "NOUN", "Number=Plur")
    assert doc[3].dep_ == "ROOT"
    assert "chunks" not in doc.spans


def test_missing_heads_stay_missing_through_a_docbin(read):
    docs = read(CONLLU.replace("2\tnsubj", "_\t_").replace("0\troot\t_\t_", "_\t_\t_\t_"))
    parsed, unparsed = read(DocBin(docs=docs).to_bytes(), "corpus.spacy")
    assert parsed.has_annotation("DEP", require_complete=True)
    assert not any(token.has_head() for token in unparsed)
    assert len(list(unparsed.sents)) == 1


def test_joined_files_need_no_blank_line(read):
    assert [len(doc) for doc in read(CONLLU + "\ufeff" + CONLLU)] == [7, 7]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("4\taux\t_\t_", "4\taux", "line 5: expected 10 columns, found 8"),
        ("4\taux", "9\taux", "line 5: head '9' is not between 0 and 5"),
        ("4\taux", "0\taux", "line 7: the sentence has a second root"),
        ("0\troot\t_\tSpace", "1\troot\t_\tSpace", "line 3: the heads form a cycle"),
        ("AUX", "HELPER", "line 5: 'HELPER' is not a universal"),
        ("3\tn't", "7\tn't", "line 6: expected word number 3"),
        ("2-3", "2-9", "line 4: the range 2-9"),
        ("1\tOwls", "x\tOwls", "line 3: expected word number 1"),
    ],
)
def test_broken_conllu(read, old, new, message):
    with pytest.raises(CorpusError, match=f"corpus.txt, {message}"):
        read(CONLLU.replace(old, new))


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (
            "( (S (NP-SBJ-1 (DT The) (NN crew)) (VP (VBZ has) (ADVP (RB just)) (VP (VBN tried)"
            " (S (NP (-NONE- *-1)) (VP (TO to) (VP (VB leave)))))) (. .)) )",
            "[NP The crew] [VP has just tried to leave] .",
        ),
        ("(NP (NP (DT the) (NN mill) (POS 's)) (NN owner))", "[NP the mill] [NP 's owner]"),
        (
            "(NP (DT a) (ADJP (RB well) (HYPH -) (VBN known))"
            " (NML (NN tide) (NN table)) (NN shop))",
            "[NP a well - known tide table shop]",
        ),
        (
            "(NP (NP (NNS maps)) (PP (IN of) (NP (NP (NNP Fife))"
            " (CC and) (NP (DT the) (NN coast)))))",
            "[NP maps] [PP of] [NP Fife] and [NP the coast]",
        ),
        ("(NP (NN unit) (-LRB- -LRB-) (NN CU) (-RRB- -RRB-))", "[NP unit] ( [NP CU] )"),
        (
            "(SBAR (IN if) (S (NP (PRP it)) (VP (VBZ is) (RB not)"
            " (ADJP (ADVP (RB very)) (JJ wet)))))",
            "[SBAR if] [NP it] [VP is] not [ADJP very wet]",
        ),
        (
            "(VP (VP (VB get) (PRT (RP up))) (CC and) (VP (VB go) (ADVP (RB home))))",
            "[VP get] [PRT up] and [VP go] [ADVP home]",
        ),
        ("(ADJP (NP (CD ten) (NNS years)) (JJ old))", "[NP ten years] [ADJP old]"),
    ],
)
def test_chunks_from_trees(read, tree, expected):
    assert bracket(read(tree)[0]) == expected
    assert bracket(read(tree.replace(" (", "\n  ("))[0]) == expected


TREE = "(ROOT\n  (S (NP (NNS Owls))\n    (VP (VBP hunt))))\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TREE + TREE[:-2] + "\n" + TREE, "line 4: this tree lacks 1 closing"),
        (TREE + ")", "line 4: a closing bracket has no opening"),
        (TREE.replace("VBP hunt", "VBP hunt mice"), "line 3: 'hunt mice' is not a .TAG word"),
        ("(S " * 3000, "line 1: a tree is deeper than the limit"),
    ],
    ids=["open", "closed", "leaf", "deep"],
)
def test_broken_trees(read, text, message):
    with pytest.raises(CorpusError, match=f"corpus.txt, {message}"):
        read(text)


def test_deep_trees_do_not_overflow_the_stack(read):
    (doc,) = read("(S (NP (NN a)) " * 1500 + ")" * 1500)
    assert len(doc.spans["chunks"]) == 1500


leaves = st.sampled_from("NN DT POS HYPH VB RB CC IN -LRB-".split()).map(lambda tag: f"({tag} w)")
labels = st.sampled_from(["NP", "NML", "VP", "S", "PP", "ADJP", "ADVP", "QP", "PRN"])


def phrases(children):
    return st.builds(
        lambda label, parts: f"({label} {' '.join(parts)})",
        labels,
        st.lists(children, min_size=1, max_size=4),
    )


@given(phrases(st.recursive(leaves, phrases)))
def test_chunks_from_any_tree_never_overlap(read, tree):
    (doc,) = read(tree)
    assert len(doc) == tree.count("w)")
    assert not doc.spans["chunks"].has_overlap
    assert all(map(len, doc.spans["chunks"]))


def test_ontonotes_columns(read):
    (doc,) = read(ONTONOTES)
    assert bracket(doc) == "[NP Ann Lee] [VP left] ."
    assert [(entity.text, entity.label_) for entity in doc.ents] == [("Ann Lee", "PERSON")]
    with pytest.raises(CorpusError, match="line 2: this tree lacks 1 closing"):
        read(ONTONOTES.replace("*))", "*)"))


def test_skeletons_are_joined_with_their_words(read, tmp_path):
    (tmp_path / "words.conllu").write_text(CONLLU)
    with pytest.warns(CorpusWarning, match="joined 1 sentences; left out 1 whose token counts"):
        (doc,) = read(SKELETON, words=tmp_path / "words.conllu")
    assert bracket(doc) == "[NP Owls] [VP do n't sleep] ."
    assert doc[0].lemma_ == "owl"
    with pytest.raises(CorpusError, match="no skeleton matches"):
        read(SKELETON.replace("owls", "bats"), words=tmp_path / "words.conllu")


def test_skeletons_without_words_are_refused(read):
    with pytest.raises(CorpusError, match=r"corpus\.txt: a skeleton.*--words"):
        read(SKELETON)


def test_a_damaged_docbin_is_refused(read):
    with pytest.raises(CorpusError, match=r"corpus\.spacy: not a readable DocBin"):
        read(DocBin(docs=read(CONLLU)).to_bytes()[:-20], "corpus.spacy")


def test_a_folder_is_read_in_name_order(tmp_path, vocab):
    for name, text in {"b.ptb": TREE, "a.conllu": CONLLU, "LICENSE.txt": "Free", ".x": ")"}.items():
        (tmp_path / name).write_text(text)
    assert [len(doc) for doc in read_corpus(tmp_path, vocab)] == [7, 2]
