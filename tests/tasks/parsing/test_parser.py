import random

import pytest
import spacy
from helpers import SAMPLE, as_examples, fit
from hypothesis import given
from hypothesis import strategies as st
from reference_parser import is_tree
from spacy import displacy
from spacy.matcher import DependencyMatcher
from spacy.tokens import Doc

import spacy_dsdm
from spacy_dsdm import CorpusError, CorpusWarning, DsdmError, NotTrainedError, RuleFileError

RULES = """spacy-dsdm rules, version 1
# A full stop hangs from the object.
if
  verb
  object head=verb label=obj
  stop word="." head=verb
then stop head=object
"""
CROSSING = """1 Kunde _ NOUN _ _ 2 nsubj _ _
2 kam _ VERB _ _ 0 root _ _
3 vom _ ADP _ _ 4 case _ _
4 Sturm _ NOUN _ _ 1 nmod _ _

""".replace(" ", "\t")


def new_pipeline(**config):
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_parser", config=config)
    return nlp


@pytest.fixture(scope="module")
def nlp():
    return new_pipeline()


@pytest.fixture(scope="module")
def treebank(vocab):
    return spacy_dsdm.read_corpus(SAMPLE / "treebank-train.conllu", vocab)


def arcs(doc):
    return " ".join(f"{token.dep_}({token.head},{token})" for token in doc)


def assert_well_formed(doc):
    assert sum(map(len, doc.sents)) == len(doc)
    for sentence in doc.sents:
        assert is_tree([token.head.i - sentence.start for token in sentence])
        assert [token for token in sentence if token.dep_ == "ROOT"] == [sentence.root]
        assert sorted(sentence.root.subtree) == list(sentence)
        assert not any(token.head.is_space and not token.is_space for token in sentence)


def test_spacys_tools_work_on_the_parse(nlp):
    doc = nlp("The old keeper fed the seals. They were hungry.")
    assert arcs(doc[:4]) == "det(keeper,The) amod(keeper,old) nsubj(fed,keeper) ROOT(fed,fed)"
    assert [len(sentence) for sentence in doc.sents] == [7, 4]
    assert [token.text for token in doc[5].subtree] == ["the", "seals"]
    assert "nsubj" in displacy.render(doc, style="dep", jupyter=False)
    matcher = DependencyMatcher(nlp.vocab)
    verb = {"RIGHT_ID": "verb", "RIGHT_ATTRS": {"TAG": "VBD"}}
    thing = {"LEFT_ID": "verb", "REL_OP": ">", "RIGHT_ID": "thing", "RIGHT_ATTRS": {"DEP": "obj"}}
    matcher.add("object", [[verb, thing]])
    assert [words for _, words in matcher(doc)] == [[3, 5]]


pieces = st.sampled_from(
    ["the", "owl", "said", "and", "in", ".", ",", " ", "\n", "\n\n", "(", "Dr."]
)


@given(st.lists(st.tuples(pieces, st.sampled_from([None, None, True])), max_size=14))
def test_every_sentence_is_one_tree_and_given_starts_are_kept(nlp, tokens):
    doc = Doc(nlp.vocab, [word for word, _ in tokens], sent_starts=[start for _, start in tokens])
    given_starts = {0, *(i for i, (_, start) in enumerate(tokens) if start)}
    assert_well_formed(nlp(doc))
    barred = {i for i, (_, start) in enumerate(tokens) if start is False} - {0}
    starts = {sentence.start for sentence in doc.sents}
    assert (starts >= given_starts or not tokens) and not starts & barred


def test_headings_lists_and_abbreviations_are_segmented(nlp):
    doc = nlp(
        "Harbour Rules\n\nDr. Lee moors at 9 a.m. or noon.\n- coil the ropes\n- lock the gate"
    )
    assert [sentence.text.split()[-1] for sentence in doc.sents] == [
        "Rules",
        "noon.",
        "ropes",
        "gate",
    ]


def test_a_very_long_sentence_is_one_tree(nlp):
    doc = nlp("we rowed out and they watched the tide turn " * 80)
    assert len(list(doc.sents)) == 1
    assert_well_formed(doc)


def test_a_parse_is_kept_unless_overwriting(nlp):
    def parsed():
        return Doc(nlp.vocab, ["Owls", "hunt"], heads=[0, 0], deps=["ROOT", "mine"])

    kept, new = nlp.pipe([parsed(), "Owls can hunt"])
    assert (arcs(kept), new[0].dep_) == ("ROOT(Owls,Owls) mine(Owls,hunt)", "nsubj")
    assert new_pipeline(overwrite=True)(parsed())[1].dep_ != "mine"


def test_the_beam_width_is_a_run_time_setting(tmp_path):
    # Shuffled words leave close choices, whatever the weights.
    words = "the horse raced past the barn fell and the old man the boats so well".split() * 9
    nlp, text = new_pipeline(), " ".join(random.Random(0).sample(words, len(words)))
    parser, wide = nlp.get_pipe("dsdm_parser"), arcs(nlp(text))
    parser.beam_width = 1
    assert arcs(nlp(text)) != wide
    nlp.to_disk(tmp_path)
    assert spacy.load(tmp_path).get_pipe("dsdm_parser").beam_width == 1
    with pytest.raises(DsdmError, match="from 1 to 256"):
        parser.beam_width = 0


@pytest.mark.parametrize(
    "model", ["beam", "beam:update=max_violation", "beam:features=base,width=2"]
)
def test_overfit_save_and_reload(treebank, tmp_path, model):
    spacy_dsdm.train("parser", treebank, model=model).to_disk(tmp_path)
    nlp = spacy.load(tmp_path)
    for given_ in ("text", "tags"):
        assert spacy_dsdm.evaluate(nlp, treebank, given=given_)["dep_las"] > 0.95


def test_spacys_loop_on_other_tokens_than_the_gold_ones():
    nlp = new_pipeline()
    words, spaces = ["Well-fed", "owls", "sle", "ep"], [True, True, False, False]
    gold = Doc(nlp.vocab, words, spaces, heads=[1, 3, 3, 3], deps=["amod", "nsubj", "x", "ROOT"])
    losses = fit(nlp, as_examples(nlp, [gold]), epochs=30)
    assert losses[-1]["dsdm_parser"] < losses[0]["dsdm_parser"]
    assert [token.head.text for token in nlp(gold.text)] == ["fed", "fed", "owls", "sleep", "sleep"]


def test_crossing_arcs_are_learned_lifted_and_a_rule_restores_them(read):
    docs = read(CROSSING * 8)
    nlp = spacy_dsdm.train("parser", docs, lang="de")
    assert nlp(docs[0].text)[3].head.text == "kam"
    (rule,) = spacy_dsdm.mine_rules(nlp, docs)
    assert (rule.support, rule.matches, rule.gain, rule.heads_gained) == (8, 8, 8, 8)
    doc = nlp(docs[0].text)
    assert arcs(doc) == arcs(docs[0])
    assert_well_formed(doc)


def test_a_reliable_rule_points_at_a_slip_in_the_gold_trees(read):
    docs = read(CROSSING * 9 + CROSSING.replace("1\tnmod", "2\tnmod"))
    (rule,) = spacy_dsdm.mine_rules(spacy_dsdm.train("parser", docs, lang="de"), docs)
    assert rule.suspects == ("Kunde[A] kam[B] vom Sturm[C]",)


def test_mining_on_training_data_warns(treebank):
    nlp = spacy_dsdm.train("parser", treebank)
    with pytest.warns(CorpusWarning, match="not trained on"):
        spacy_dsdm.mine_rules(nlp, treebank)


def test_rules_are_saved_as_text_that_can_be_edited(nlp, tmp_path):
    text, own = "We fed the seals.", new_pipeline()
    own.get_pipe("dsdm_parser").rules = RULES
    assert (own(text)[4].head.text, nlp(text)[4].head.text) == ("seals", "fed")
    own.to_disk(tmp_path)
    file = tmp_path / "dsdm_parser" / "rules.txt"
    assert "# A full stop hangs from the object." in file.read_text("utf-8")
    file.write_text(RULES.replace('"."', '"!"').replace("\n", "\r\n"), "utf-16")
    assert [doc[4].head.text for doc in spacy.load(tmp_path).pipe([text, "We fed the seals!"])] == [
        "fed",
        "seals",
    ]
    file.write_text(RULES.replace("obj\n", "colour\n"))
    with pytest.raises(RuleFileError, match=r"rules\.txt, line 3: .*no label 'colour'"):
        spacy.load(tmp_path)


def test_sentences_that_are_no_trees_are_counted(read):
    docs = read(CROSSING + CROSSING.replace("4\tcase", "_\t_"))
    with pytest.warns(CorpusWarning, match="1 of 2 sentences"):
        spacy_dsdm.train("parser", docs, lang="de", epochs=1)
    with pytest.raises(CorpusError, match="no dependency trees"):
        spacy_dsdm.train("parser", read("Owls NNS B-NP\nhunt VBP B-VP\n"))


def test_other_languages_and_models_are_refused():
    nlp = spacy.blank("de")
    nlp.add_pipe("dsdm_parser")
    with pytest.raises(NotTrainedError, match="train parser"):
        nlp("Eulen jagen.")
    with pytest.raises(DsdmError, match="no hmm model"):
        new_pipeline(model={"@architectures": "spacy_dsdm.hmm.v1"})
    with pytest.raises(DsdmError, match="not a column"):
        new_pipeline(model={"templates": ["s9.word"]})
