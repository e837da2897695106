"""CoNLL-X and the formats that grew from it."""

from contextlib import suppress
from random import Random
from warnings import catch_warnings, simplefilter

import pytest
from helpers import bracket
from mutations import mutate
from spacy.tokens import DocBin

from spacy_dsdm import CorpusError, CorpusWarning
from spacy_dsdm.formats.corpora.common.multiword import as_written

pytestmark = pytest.mark.filterwarnings("error")


def tabbed(text):
    lines = text.split("\n")
    return "\n".join(line if line.startswith("#") else line.replace(" ", "\t") for line in lines)


def frames(doc):
    return [(span.kb_id_ or span.label_, span.text) for span in doc.spans["roles"]]


def arcs(doc):
    return [(token.head.i, token.dep_) for token in doc]


CONLLX = tabbed("""\
1 Owls owl N NNS pl 2 SBJ _ _
2 hunt hunt V VBP pres|pl 0 ROOT _ _
3 mice mouse N NNS pl 2 OBJ _ _
""")
CONLL2009 = tabbed("""\
1 Old old old JJ JJ _ _ 2 2 NMOD NMOD _ _ _ _
2 owls owl owls NNS NN _ _ 3 1 SBJ DEP _ _ A0 _
3 will will will MD MD _ _ 0 0 ROOT ROOT _ _ AM-MOD _
4 hunt hunt hunt VB VB _ _ 3 3 VC VC Y hunt.01 _ _
5 the the the DT DT _ _ 6 6 NMOD NMOD _ _ _ _
6 mice mouse mice NNS NNS _ _ 4 4 OBJ OBJ _ _ A1 A1
7 that that that WDT WDT _ _ 8 8 SBJ SBJ _ _ _ R-A1
8 hide hide hide VBP VBP _ _ 6 6 NMOD NMOD Y hide.01 _ _
9 . . . . . _ _ 3 3 P P _ _ _ _

1 Night night night NN NN _ _ 0 0 ROOT ROOT _ _
""")
WORDS = """\
1 Owls owl NOUN NNS _ 2 nsubj {}
2 hunt hunt VERB VBP _ 0 root {}
3 small small ADJ JJ _ 4 amod {}
4 mice mouse NOUN NNS _ 2 obj {}
"""
HUNT = [("hunt.01", "hunt"), ("ARG0", "Owls"), ("ARG1", "small mice")]
NAMES = "# global.columns = ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL"
CONLLU = tabbed(WORDS.format(*["_ _"] * 4))
STAND_OFF = tabbed("""\
# global.columns = ID UP:PRED UP:ARGHEADS UP:ARGSPANS
# sent_id = s2
1 _ _ _
2 hunt.01 A0:1|A1:4 A0:1-1|A1:3-4
3 _ _ _
4 _ _ _
""")
SPANISH = tabbed("""\
1 Vengo venir VERB V _ 0 root _ _
2-3 del _ _ _ _ _ _ _ _
2 de de ADP P _ 4 case _ _
3 el el DET D _ 4 det _ _
4 puerto puerto NOUN N _ 1 obl _ SpaceAfter=No
5 . . PUNCT F _ 1 punct _ _
""")


@pytest.mark.parametrize("content", [CONLLX, CONLLX.replace("\t_\t_", ""), CONLLX.expandtabs()])
def test_conllx(read, content):
    (doc,) = read(content)
    assert [(t.lemma_, t.tag_, t.pos_) for t in doc[:2]] == [
        ("owl", "NNS", ""),
        ("hunt", "VBP", ""),
    ]
    assert arcs(doc) == [(1, "SBJ"), (1, "ROOT"), (1, "OBJ")]


def test_conllx_may_have_several_roots(read):
    (doc,) = read(CONLLX + tabbed("4 . . Punc Punc _ 0 PUNC _ _\n"))
    assert arcs(doc)[1:] == [(1, "ROOT"), (1, "OBJ"), (1, "PUNC")]


def test_conllx_with_the_first_universal_tags(read):
    (doc,) = read(tabbed("1 Go _ VERB VB _ 0 ROOT _ _\n2 ! _ . . _ 1 p _ _\n"))
    assert [token.pos_ for token in doc] == ["VERB", "PUNCT"]


def test_conll2009(read):
    doc, fragment = read(CONLL2009)
    assert (doc[1].lemma_, doc[1].tag_, arcs(doc)[1]) == ("owl", "NNS", (2, "SBJ"))
    assert frames(doc) == [
        ("hunt.01", "hunt"),
        ("ARG0", "Old owls"),
        ("ARGM-MOD", "will"),
        ("ARG1", "the mice that hide"),
        ("hide.01", "hide"),
        ("ARG1", "the mice"),
        ("R-ARG1", "that"),
    ]
    assert frames(fragment) == []


def test_conll2009_with_only_predicted_columns(read):
    (doc,) = read(
        tabbed("1 Owls _ owl _ NNS _ _ _ 2 _ SBJ _ _\n2 fly _ fly _ VBP _ _ _ 0 _ ROOT _ _")
    )
    assert (doc[0].lemma_, doc[0].tag_, arcs(doc)[0]) == ("owl", "NNS", (1, "SBJ"))
    assert "roles" not in doc.spans


@pytest.mark.parametrize(
    "content",
    [
        WORDS.format("_ _ A0", "Y hunt.01 _", "_ _ _", "_ _ A1"),
        WORDS.format("_ _ _ ARG0", "_ _ hunt.01 V", "_ _ _ _", "_ _ _ ARG1"),
        f"{NAMES} UP:PRED UP:ARGHEADS UP:ARGSPANS\n"
        + WORDS.format("_ _ _", "hunt.01 A0:1|A1:4 A0:1-1|A1:3-4", "_ _ _", "_ _ _"),
        f"{NAMES} UP:PREDS UP:ARGHEADS\n" + WORDS.format("_ _", "hunt.01 A0:1|A1:4", "_ _", "_ _"),
    ],
    ids=["1.0", "1.0 English", "2.0", "2.0 heads"],
)
def test_universal_propositions(read, content):
    (doc,) = read(tabbed(content), "a.conllu")
    assert frames(doc) == HUNT
    assert (doc[0].tag_, doc[0].pos_, arcs(doc)[0]) == ("NNS", "NOUN", (1, "nsubj"))


def test_a_copulas_complement_is_not_its_clause(read):
    (doc,) = read(
        tabbed("""\
1 It it PRON _ _ 4 nsubj _ _ A1
2 is be AUX _ _ 4 cop Y be.01 _
3 an a DET _ _ 4 det _ _ _
4 owl owl NOUN _ _ 0 root _ _ A2
5 so so ADV _ _ 6 advmod _ _ _
6 hide hide VERB _ _ 4 parataxis _ _ _
""")
    )
    assert frames(doc) == [("be.01", "is"), ("ARG1", "It"), ("ARG2", "an owl")]


def test_a_sentence_that_was_not_annotated_has_no_frames(read):
    annotated = WORDS.format("_ _ _ ARG0", "_ _ hunt.01 V", "_ _ _ _", "_ _ _ ARG1")
    docs = read(tabbed(f"# propbank = no-up\n{WORDS.format(*['_ _ _'] * 4)}\n{annotated}"))
    assert ["roles" in doc.spans for doc in docs] == [False, True]


def test_stand_off_propositions_are_joined_by_sentence_id(read, tmp_path):
    (tmp_path / "w.conllu").write_text(f"# sent_id = s1\n{SPANISH}\n# sent_id = s2\n{CONLLU}")
    with pytest.warns(CorpusWarning, match="left out 1 without a skeleton"):
        (doc,) = read(STAND_OFF, words=tmp_path / "w.conllu")
    assert frames(doc) == HUNT
    with pytest.raises(CorpusError, match="--words"):
        read(STAND_OFF)


def test_conllu_plus_takes_its_layout_from_the_first_line(read):
    (doc,) = read(
        tabbed("""\
# global.columns = FORM DEPREL ID HEAD UPOS PARSEME:MWE X:NE
# text = # Mira
# dep 1 2 SYM * O
Mira root 2 0 PROPN * B-PER
""").replace("# dep 1 2 SYM * O", "#\tdep\t1\t2\tSYM\t*\tO")
    )
    assert [(token.pos_, token.tag_) for token in doc] == [("SYM", ""), ("PROPN", "")]
    assert (arcs(doc), bracket(doc)) == ([(1, "dep"), (1, "ROOT")], "# [PER Mira]")


def test_the_layout_may_have_no_break_spaces(read):
    (doc,) = read("#\xa0global.columns\xa0=\xa0ID\xa0FORM\xa0UPOS\n1\tOwls\tNOUN\n")
    assert doc[0].pos_ == "NOUN"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CONLL2009.replace("\tA0\t_", ""), "line 2: the sentence has 2 rolesets, but 0 columns"),
        (CONLL2009.replace("Y\thide.01", "_\t_"), "line 6: the sentence has 1 rolesets, but 2"),
        (CONLLX.replace("2\tOBJ", "7\tOBJ"), "line 3: head '7' is not between"),
        (STAND_OFF.replace("3-4", "3-9"), "line 4: 'A1:3-9' is not a role"),
        ("# global.columns = ID PARSEME:MWE\n1\t*\n", "line 1: stand-off annotation"),
        (STAND_OFF + "\n# global.columns = ID FORM\n1\tOwls\n", "line 8: the columns change"),
    ],
)
def test_errors_name_the_line(read, content, message):
    with pytest.raises(CorpusError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("misc", "text"),
    [("CorrectSpaceAfter=No", "Owls hunt"), ("A=b|SpaceAfter=No|C=d", "Owlshunt")],
)
def test_only_space_after_removes_a_space(read, misc, text):
    assert read(CONLLU.replace("nsubj\t_\t_", f"nsubj\t_\t{misc}"))[0][:2].text == text


@pytest.mark.parametrize("space", [" ", "  ", "\n", "\n\n ", "\t", "\xa0"])
def test_white_space_words(read, space):
    content = CONLLU.replace("small\tsmall\tADJ\tJJ", f"{space}\t{space}\tSPACE\t_SP")
    (doc,) = read(content)
    assert (doc[2].text, doc[2].pos_, len(doc)) == (space, "SPACE", 4)
    with pytest.raises(CorpusError, match=f"line {content.count(chr(10))}: head '9'"):
        read(content.replace("2\tobj", "9\tobj"))


def test_an_empty_column_is_missing(read):
    assert read(CONLLU.replace("NNS\t_", "NNS\t"))[0][3].dep_ == "obj"


@pytest.mark.parametrize("token", ["del", "al", "à", "dalla"])
def test_the_real_text_is_kept_through_a_docbin(read, token):
    docs = read(SPANISH.replace("del", token))
    (doc,) = read(DocBin(docs=docs).to_bytes(), "corpus.spacy")
    assert [word.text for word in doc[1:3]] == ["de", "el"]
    written = as_written(doc)
    assert written.text == f"Vengo {token} puerto. "
    assert (arcs(written), written[3].tag_) == (arcs(doc), "N")


@pytest.mark.parametrize(
    "content",
    [
        CONLLX,
        CONLL2009,
        SPANISH,
        tabbed(WORDS.format("_ _ A0", "Y hunt.01 _", "_ _ _", "_ _ A1")),
        tabbed(f"{NAMES} UP:PRED UP:ARGHEADS\n" + WORDS.format("_ _", "go.01 A0:1", "_ _", "_ _")),
    ],
    ids=["conllx", "conll2009", "ranges", "propositions", "plus"],
)
def test_a_damaged_file_is_read_or_refused(read, content):
    for seed in range(100):
        with catch_warnings(), suppress(CorpusError):
            simplefilter("ignore")
            for doc in read(mutate(Random(seed), content.encode())):
                assert all(span.text for group in doc.spans.values() for span in group)
                assert len(as_written(doc)) == len(doc)


SKELETON = """\
log.xml 0 0 [WORD] NNS (TOP(S(NP*) - - (ARG0*)
log.xml 0 1 [WORD] VBP (VP* hunt hunt.01 (V*)
log.xml 0 2 [WORD] JJ (NP* - - (ARG1*
log.xml 0 3 [WORD] NNS *)))) - - *)

"""


@pytest.mark.parametrize(
    ("other", "difference"),
    [
        (CONLLU.replace("NNS", "DT"), "tags"),
        (CONLLU.replace("NOUN\tNNS", "VERB\t_").replace("VBP", "_").replace("JJ", "_"), "tags"),
        (CONLLU.replace("hunt", "hurt"), "predicates"),
    ],
)
def test_a_skeleton_of_another_sentence_is_left_out(read, tmp_path, other, difference):
    retagged = CONLLU.replace("JJ", "NN")
    (tmp_path / "w.conllu").write_text(f"# newdoc id = log\n{other}\n{retagged}")
    with pytest.warns(CorpusWarning, match=f"joined 1 sentences; left out 1 whose {difference}"):
        (doc,) = read(SKELETON * 2, words=tmp_path / "w.conllu")
    assert frames(doc) == HUNT
