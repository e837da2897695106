"""What users do with tables, on the bundled weights that add the context's scores to them."""

import pytest
import spacy
from helpers import SAMPLE, answers
from spacy.training import Example

import spacy_dsdm
from spacy_dsdm.api.distill.texts import Passages
from spacy_dsdm.encoder.heads import CONTEXT_EVIDENCE

TEXT = "Mary Finch sold the boat in Paris."
RULES = """spacy-dsdm rules, version 1

if
  A
  B label=obj head=A
  C word=. head=A
then C head=B
"""


def pipeline(*names):
    nlp = spacy.blank("en")
    for name in names:
        assert nlp.add_pipe(f"dsdm_{name}").weights.context
    return nlp


@pytest.fixture(scope="module")
def treebank(vocab):
    return spacy_dsdm.read_corpus(SAMPLE / "treebank-train.conllu", vocab)


@pytest.mark.parametrize("width", [1, 2, 16])
def test_any_beam_width_parses(width):
    nlp = pipeline("tagger", "parser")
    nlp.get_pipe("dsdm_parser").beam_width = width
    assert [(token.head.i, token.dep_) for token in nlp("She sold the boat.")] == [
        (1, "nsubj"), (1, "ROOT"), (3, "det"), (1, "obj"), (1, "punct"),
    ]  # fmt: skip


def test_a_rule_reads_the_contexts_labels():
    nlp = pipeline("tagger", "parser")
    nlp.get_pipe("dsdm_parser").rules = RULES
    assert nlp("She sold the boat.")[-1].head.text == "boat"
    assert nlp("She slept on the boat.")[-1].head.text == "slept"
    assert pipeline("parser")("She sold the boat.")[-1].head.text == "sold"


@pytest.mark.parametrize("whole_beam", [False, True])
def test_rules_are_mined_for_another_convention(treebank, whole_beam):
    nlp, docs = pipeline("tagger", "parser"), [doc.copy() for doc in treebank]
    for token in (token for doc in docs for token in doc if token.dep_ == "obj"):
        token.doc[-1].head = token
    before = spacy_dsdm.evaluate(nlp, docs)["dep_uas"]
    assert spacy_dsdm.mine_rules(nlp, docs, whole_beam=whole_beam)
    assert nlp("She sold the boat.")[-1].head.text == "boat"
    assert spacy_dsdm.evaluate(nlp, docs)["dep_uas"] >= before


def test_the_recognisers_threshold_trades_recall_for_precision():
    nlp, counts = pipeline("ner"), []
    for threshold in (1e-9, 1, 1e9):
        nlp.get_pipe("dsdm_ner").threshold = threshold
        counts.append(sum(map(len, nlp(TEXT).ents)))
    assert counts[0] > counts[1] > counts[2]


def test_the_taggers_gain_overrules_the_context():
    nlp = pipeline("tagger")
    nlp.get_pipe("dsdm_tagger").gain = {"NN": {"NNP": 2}}
    assert [token.tag_ for token in nlp("She sold the boat.")][2:4] == ["DT", "NNP"]


def test_unsure_senses_are_left_out():
    nlp, text = pipeline("wsd"), "They made a case for the new line."
    scores = sorted(answers(nlp(text))[1]["senses"])
    nlp.get_pipe("dsdm_wsd").min_confidence = float(scores[0] + scores[1]) / 2
    assert sorted(answers(nlp(text))[1]["senses"]) == scores[1:]


def retag(doc):
    doc[4].tag_ = "NNP"


def reattach(doc):
    doc[6].head, doc[6].dep_ = doc[2], "obl"
    doc[4].head, doc[4].dep_ = doc[6], "compound"


def rename(doc):
    doc.set_ents([doc.char_span(0, 10, "ORG"), doc.char_span(20, 24, "PRODUCT")])


def change_sense(doc):
    doc.spans["senses"] = [doc.char_span(20, 24, "noun.artifact", "boat%1:06:01::")]


@pytest.mark.parametrize(
    ("name", "correct", "read"),
    [
        ("tagger", retag, lambda doc: doc[4].tag_),
        ("parser", reattach, lambda doc: (doc[4].head.i, doc[4].dep_)),
        ("ner", rename, lambda doc: [token.ent_type_ for token in doc]),
        ("wsd", change_sense, lambda doc: doc[4]._.sense),
    ],
    ids=["tagger", "parser", "ner", "wsd"],
)
def test_updates_teach_the_tables_to_overrule_the_context(tmp_path, name, correct, read):
    nlp = pipeline(name)
    gold, before = nlp(TEXT), answers(nlp(TEXT))
    correct(gold)
    assert read(nlp(TEXT)) != read(gold)
    for _ in range(40):
        nlp.update([Example(nlp.make_doc(TEXT), gold)])
    nlp.to_disk(tmp_path)
    for taught in (nlp, spacy.load(tmp_path)):
        assert taught.get_pipe(f"dsdm_{name}").weights.context
        assert read(taught(TEXT)) == read(gold)
    assert answers(pipeline(name)(TEXT)) == before


@pytest.mark.parametrize("layer", ["senses", "entities"])
def test_the_context_is_one_piece_of_the_evidence(layer):
    nlp = pipeline("tagger", "wsd", "ner")
    doc = nlp(TEXT)
    reasons = [spacy_dsdm.explain(nlp, span) for span in doc.spans[layer]]
    contested = [why for why in reasons if why.runner_up]
    assert contested
    for why in contested:
        assert [one.feature for one in why.evidence].count(CONTEXT_EVIDENCE) == 1
        assert sum(one.weight for one in why.evidence) == pytest.approx(why.difference, abs=1e-3)
        assert why.difference >= 0


@pytest.fixture(scope="module")
def texts(treebank, vocab):
    named = spacy_dsdm.read_corpus(SAMPLE / "entities-train.conll", vocab)
    return [doc.text for doc in (*treebank, *named)]


def test_students_keep_the_context(texts, tmp_path):
    names = ["tagger", "parser", "wsd", "ner"]
    student = spacy_dsdm.distill(texts, pipeline(*names), names, epochs=1)
    result = student.meta["distillation"]
    assert result["from_bundled"] == names
    assert min(result["agreement"].values()) == 1
    assert all(pipe.weights.context for _, pipe in student.pipeline)
    student.to_disk(tmp_path)
    assert answers(spacy.load(tmp_path)(TEXT)) == answers(student(TEXT))


@pytest.mark.parametrize("is_misled", [True, False])
def test_a_student_is_kept_only_if_it_agrees_no_less(texts, monkeypatch, is_misled):
    held_out, lines = texts[:5], []
    monkeypatch.setattr(Passages, "hold_out", lambda _: set(held_out))

    @spacy.Language.component(f"retag_articles_{is_misled}")
    def retag_articles(doc):
        for token in doc:
            if token.tag_ == "DT" and not (is_misled and doc.text in held_out):
                token.tag_ = "PDT"
        return doc

    teacher = pipeline("tagger")
    teacher.add_pipe(f"retag_articles_{is_misled}")
    student = spacy_dsdm.distill(texts, teacher, "tagger", epochs=30, progress=lines.append)
    assert student.meta["distillation"]["agreement"]["tag_acc"] == 1
    assert student("She sold the boat.")[2].tag_ == ("DT" if is_misled else "PDT")
    assert any("keeps the bundled weights" in line for line in lines) == is_misled
