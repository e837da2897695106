import json
import pickle
import subprocess
import sys

import pytest
import spacy
from helpers import ROOT, SAMPLE, bracket, noun_chunks
from hypothesis import given, settings
from hypothesis import strategies as st
from spacy.tokens import Doc, DocBin

import spacy_dsdm
from spacy_dsdm import DsdmError, WeightFileError
from spacy_dsdm.cli.app import main
from spacy_dsdm.models.weight_file import dump_weights, load_weights

TEXT = "The mill's owner sold two old boats on Friday.  Owls hunt mice.\n"
HEADS = ROOT / "spacy_dsdm/weights/en/teacher.dsdm"


def run(*arguments):
    with pytest.raises(SystemExit) as stop:
        main(list(map(str, arguments)))
    return stop.value.code


def require_well_formed(doc):
    sentences = [sentence for sentence in doc.sents if sentence.text.strip()]
    for sentence in sentences:
        (root,) = (token for token in sentence if token.head == token)
        assert root.dep_ == "ROOT"
        assert all(token == root or root in token.ancestors for token in sentence)
    for frame in doc._.frames:
        spans = frame.in_order()
        assert all(a.end <= b.start for a, b in zip(spans, spans[1:], strict=False))  # noqa: RUF007
        assert spans[0][0].sent == spans[-1][-1].sent
        roles = [span.label_ for span in frame.arguments]
        numbered = [role for role in roles if role[3:].isdigit()]
        assert not frame.definition or None not in map(frame.describe, numbered)
        assert all(roles.count(f"ARG{number}") <= 1 for number in range(6))
    for group in doc.spans.values():
        assert len(group.attrs["scores"]) == len(group)
        assert all(0 < score <= 1.0001 for score in group.attrs["scores"])
        assert not any(span[0].is_space or span[-1].is_space for span in group)


def test_it_writes_every_layer_where_the_tables_do(teacher):
    doc = teacher(TEXT)
    assert [sentence[0].text for sentence in doc.sents] == ["The", "Owls"]
    sold = doc[4]
    assert (sold.tag_, sold.pos_, sold.lemma_, sold.dep_) == ("VBD", "VERB", "sell", "ROOT")
    assert sold.morph.get("Tense") == ["Past"]
    assert noun_chunks(doc) == ["The mill's owner", "two old boats", "Friday", "Owls", "mice"]
    assert (doc[7]._.synset, doc[7]._.chunk.text) == ("boat.n.01", "two old boats")
    assert list(map(repr, doc._.frames)) == [
        "<Frame sell.01 [ARG0: The mill's owner] [V: sold] [ARG1: two old boats] "
        "[ARGM-TMP: on Friday]>",
        "<Frame hunt.01 [ARG0: Owls] [V: hunt] [ARG1: mice]>",
    ]
    tables = spacy_dsdm.load()(TEXT)
    assert {key: set(doc.spans[key].attrs) for key in doc.spans} == {
        key: set(tables.spans[key].attrs) for key in tables.spans
    }
    assert "sell.01" in spacy_dsdm.render([doc])
    (stored,) = DocBin(docs=[doc]).get_docs(teacher.vocab)
    assert stored.to_json() == doc.to_json()


def test_it_keeps_what_a_doc_has(teacher):
    words = ["Time", "flies", "They", "rest"]
    given = {"lemmas": ["time", "fly", "they", "rest"], "pos": ["NOUN", "NOUN", "PRON", "VERB"]}
    parse = {"heads": [1, 1, 3, 3], "deps": ["compound", "ROOT", "nsubj", "ROOT"]}
    kept, bare = teacher.pipe([Doc(teacher.vocab, words, **given, **parse), "Owls hunt mice."])
    assert [token.dep_ for token in kept] == parse["deps"]
    assert kept[1]._.supersense.startswith("noun.")
    assert [token.head.i for token in bare] == [1, 1, 1, 1]


def test_a_docs_answers_do_not_depend_on_its_batch(teacher):
    texts = [TEXT, "", "Yes.", " \n", "They gave up the long and fruitless search after a week."]
    assert [doc.to_json() for doc in teacher.pipe(texts)] == [teacher(t).to_json() for t in texts]


WORDS = [*"she sold the boat and gave it up to of ran . , ? ( ) 5 <s> <mask> _ 😀 中 -".split()]


@settings(max_examples=15)
@given(st.lists(st.sampled_from([*WORDS, "\n", "\n\n", "x" * 300]), min_size=1, max_size=25))
def test_any_text_gets_well_formed_trees_and_frames(teacher, words):
    require_well_formed(teacher(" ".join(words)))


def test_a_long_sentence_in_several_blocks(teacher, monkeypatch):
    from spacy_dsdm.teacher import task

    monkeypatch.setattr(task, "WORDS_AT_A_TIME", 100)
    doc = teacher("the crew annealed 中中中 blades and " * 70 + "slept. Owls hunt mice.")
    require_well_formed(doc)
    assert len(list(doc.sents)) == 2
    assert doc._.frames[-1]["ARG1"].text == doc[-2]._.chunk.text == "mice"
    assert doc[-2]._.synset == "mouse.n.01"


def test_its_settings(teacher):
    text = "The arrival of the hot dogs pleased her."
    other = spacy.blank("en")
    config = {"multiword": False, "predicates": ["noun"], "scheme": "spacy"}
    other.add_pipe("dsdm_teacher", config=config)
    usual, changed = teacher(text), other(text)
    assert [doc[5]._.synset == doc[4]._.synset for doc in (usual, changed)] == [True, False]
    assert [doc._.frames[0].predicate.text for doc in (usual, changed)] == ["pleased", "arrival"]
    assert [doc[5].dep_ for doc in (usual, changed)] == ["nmod", "pobj"]


def test_it_saves_loads_and_pickles(teacher, tmp_path):
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_teacher").multiword = False
    nlp.to_disk(tmp_path)
    loaded = spacy.load(tmp_path)
    for copy in (loaded, pickle.loads(pickle.dumps(nlp)), pickle.loads(pickle.dumps(loaded))):
        assert copy.get_pipe("dsdm_teacher").multiword is False
        assert copy(TEXT).to_json() == nlp(TEXT).to_json()
    assert len(pickle.dumps(nlp)) < 1e6 < len(nlp.to_bytes()) < 30e6


def test_forked_processes(teacher):
    texts = [TEXT, "Owls hunt mice."]
    expected = [doc.to_json() for doc in teacher.pipe(texts)]
    assert [doc.to_json() for doc in teacher.pipe(texts, n_process=2, batch_size=1)] == expected


def test_heads_of_format_1_open(teacher):
    """The fixture's weights are 0, but for biases towards these answers."""
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_teacher").from_disk(ROOT / "tests/fixtures/v1/teacher")
    doc = nlp("Bank fail")
    assert [(token.tag_, token._.synset) for token in doc] == [
        ("VBP", "bank.v.01"),
        ("VBP", "fail.v.01"),
    ]
    assert bracket(doc) == "[VP Bank] [VP fail]"


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        (lambda s: s["encoder"].update(fingerprint="0"), DsdmError, "is another encoder"),
        (lambda s: s.update(version=2), WeightFileError, "newer release"),
        (lambda s: s["syntax"]["settings"].update(width=10**9), WeightFileError, "do not suit"),
        (lambda s: s["senses"]["settings"].update(inventory=""), WeightFileError, "other senses"),
        (lambda s: s["roles"]["parameters"].popitem(), WeightFileError, "do not suit"),
    ],
)
def test_heads_that_do_not_fit_are_refused(teacher, change, error, message):
    content = (ROOT / "tests/fixtures/v1/teacher/weights.dsdm").read_bytes()
    state = load_weights(content, "", "teacher", dict)
    change(state)
    with pytest.raises(error, match=message):
        spacy.blank("en").add_pipe("dsdm_teacher").from_bytes(dump_weights("teacher", state))


def test_damaged_heads_are_refused(teacher):
    content = bytearray(HEADS.read_bytes())
    content[-100] ^= 1
    with pytest.raises(WeightFileError, match="checksum"):
        spacy.blank("en").add_pipe("dsdm_teacher").from_bytes(bytes(content))


def test_explain_says_that_it_needs_the_tables(teacher, capsys):
    doc = teacher(TEXT)
    with pytest.raises(DsdmError, match="need the tables"):
        spacy_dsdm.explain(teacher, doc.spans["chunks"][0])
    assert run("explain", "Owls hunt.", "--pipeline", "teacher") == 1
    assert "need the tables" in capsys.readouterr().err


def test_the_commands_take_it_by_name(teacher, tmp_path, capsys):
    assert not run("annotate", "--pipeline", "teacher", "--text", "Owls hunt mice.")
    assert capsys.readouterr().out == "[NP Owls] [VP hunt] [NP mice] .\n"
    assert not run("evaluate", "teacher", SAMPLE / "roles-dev.conll", "-o", tmp_path / "out.json")
    assert json.loads((tmp_path / "out.json").read_text())["roles_f"] > 0.8


def test_it_is_distills_default(teacher):
    texts = ["Owls hunt mice.", "Foxes hunt rabbits.", "Otters hunt crabs.", "Seals hunt squid."]
    student = spacy_dsdm.distill(texts, components="tagger,parser,srl", epochs=10)
    assert student.meta["distillation"]["from_bundled"] == ["tagger", "parser", "srl"]
    assert student("Foxes hunt mice.")._.frames[0]["ARG1"].text == "mice"


def test_a_folder_must_hold_the_right_encoder_as_safetensors(teacher, tmp_path, torch):
    encoder = teacher.get_pipe("dsdm_teacher").task.transformer
    encoder.tokenizer.save_pretrained(tmp_path / "other")
    config = type(encoder.model.config)(hidden_size=12, intermediate_size=12, vocab_size=50265)
    model = type(encoder.model)(config)
    config.save_pretrained(tmp_path / "other")
    torch.save(model.state_dict(), tmp_path / "other/pytorch_model.bin")

    def annotate(folder):
        nlp = spacy.blank("en")
        nlp.add_pipe("dsdm_teacher", config={"encoder": str(tmp_path / folder)})
        return nlp(TEXT).to_json()

    for folder in ("missing", "other"):
        with pytest.raises(
            DsdmError, match=r"^[^\n]* cannot be loaded .* set `encoder` to a folder"
        ):
            annotate(folder)
    model.save_pretrained(tmp_path / "other")
    with pytest.raises(DsdmError, match="is another encoder"):
        annotate("other")
    for part in (encoder.tokenizer, type(encoder)().model):
        part.save_pretrained(tmp_path / "copy")
    assert annotate("copy") == teacher(TEXT).to_json()


def test_eight_bits_stay_close_to_the_exact_vectors(teacher, torch):
    quick = teacher.get_pipe("dsdm_teacher").task.transformer
    words = [[f" {word}" for word in "Herons nest beside the old canal in spring".split()]]
    vectors = [encoder.encode(words) for encoder in (quick, type(quick)())]
    # The few huge dimensions would make any two vectors alike.
    assert torch.cosine_similarity(*(one - one.mean(0) for one in vectors), dim=2).min() > 0.9


def test_a_sentences_vectors_do_not_depend_on_its_company(teacher, torch):
    encoder = teacher.get_pipe("dsdm_teacher").task.transformer
    words = [f" {word}" for word in "the crew sold two old boats to a man from the town".split()]
    sentences = [words[start : start + n] for n in (2, 3, 5, 9) for start in range(3)]
    alone = torch.cat([encoder.encode([sentence]) for sentence in sentences])
    assert torch.allclose(encoder.encode(sentences), alone, atol=1e-4)


def test_a_special_tokens_spelling_is_only_text(teacher):
    encoder = teacher.get_pipe("dsdm_teacher").task.transformer
    pieces = {piece for word in encoder.split(["</s>", "<mask>", " <s>"]) for piece in word}
    assert not pieces & set(encoder.tokenizer.all_special_ids)


def test_a_half_filled_cache_is_completed_at_the_pinned_revision(teacher, tmp_path, monkeypatch):
    from transformers import AutoTokenizer

    encoder = teacher.get_pipe("dsdm_teacher").task.transformer
    encoder.model.config.save_pretrained(tmp_path)
    load, asked = AutoTokenizer.from_pretrained, []

    def from_cache_or_hub(name, local_files_only=False, **options):
        asked.append((local_files_only, len(options["revision"])))
        return load(tmp_path if local_files_only else name, local_files_only=True, **options)

    monkeypatch.setattr(AutoTokenizer, "from_pretrained", from_cache_or_hub)
    assert type(encoder)().fingerprint == encoder.fingerprint
    assert asked == [(True, 40), (False, 40)]


def test_another_language_is_refused(teacher):
    with pytest.raises(DsdmError, match="is for English"):
        spacy.blank("de").add_pipe("dsdm_teacher")


def test_without_the_extra_the_tables_work_and_the_teacher_says_what_to_install(tmp_path):
    code = """
import sys
sys.modules["torch"] = sys.modules["transformers"] = None
import spacy_dsdm
from spacy_dsdm.cli.app import main
print(list(spacy_dsdm.load()("The mill burned.").noun_chunks))
main(["distill", "-", "-o", "out"])
"""
    options = {"input": "Owls hunt.", "cwd": tmp_path, "capture_output": True, "text": True}
    result = subprocess.run([sys.executable, "-c", code], **options)
    assert (result.stdout, result.returncode) == ("[The mill]\n", 1)
    assert result.stderr.splitlines() == [
        'Error: dsdm_teacher needs the "teacher" extra: pip install "spacy-dsdm[teacher]"'
    ]
    assert list(tmp_path.iterdir()) == []
