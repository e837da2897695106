"""Training dsdm_wsd on a lexical sample, with each model."""

import json
import pickle
from collections import Counter

import numpy as np
import pytest
import spacy
from helpers import ROOT, SAMPLE, as_examples, fit
from spacy.cli.train import train as spacy_train
from spacy.tokens import Doc, DocBin, Span

import spacy_dsdm
from spacy_dsdm import CorpusError, DsdmError, WeightFileError
from spacy_dsdm.cli.app import main
from spacy_dsdm.evaluation.lexical_samples import balanced_sample
from spacy_dsdm.models.weight_file import dump_weights, load_weights

FIXTURES = ROOT / "tests" / "fixtures" / "v1" / "wsd"
TRAIN, DEV = SAMPLE / "senses-train.csv", SAMPLE / "senses-dev.csv"


@pytest.fixture
def sample(vocab):
    return spacy_dsdm.read_corpus(TRAIN, vocab)


@pytest.fixture
def dev(vocab):
    return spacy_dsdm.read_corpus(DEV, vocab)


def outputs(nlp, docs):
    groups = [(doc, doc.spans["senses"]) for doc in nlp.pipe(doc.text for doc in docs)]
    return [([s.kb_id_ for s in group], group.attrs["scores"].tolist()) for _, group in groups]


@pytest.mark.parametrize(
    "model",
    [
        "dsdm",
        "maxent:window=2",
        "counted",
        "counted:context=open,sum_scores=true",
        "counted:context=heads,equal_priors=true,drop_stop_words=true",
        "revised:symbol=word",
    ],
)
def test_overfits_saves_and_reloads(sample, dev, model, tmp_path):
    nlp = spacy_dsdm.train("wsd", sample, model=model)
    assert spacy_dsdm.evaluate(nlp, sample, given="text")["senses_f"] > 0.9
    nlp.to_disk(tmp_path)
    assert outputs(spacy.load(tmp_path), dev) == outputs(nlp, dev)
    wsd = pickle.loads(pickle.dumps(nlp.get_pipe("dsdm_wsd")))
    assert wsd.to_bytes() == nlp.get_pipe("dsdm_wsd").to_bytes()


def test_only_the_targets_get_senses(sample, dev):
    nlp = spacy_dsdm.train("wsd", sample)
    assert spacy_dsdm.evaluate(nlp, dev, given="text")["senses_f"] >= 0.9
    assert nlp.get_pipe("dsdm_wsd").labels == ("bird", "harbour", "machine", "socket", "wine")
    doc = nlp("Ships crowd the PORTS.")
    assert [t._.sense for t in doc] == [None, None, None, "harbour", None]
    assert (doc[3]._.synset, doc[3]._.supersense) == (None, "harbour")
    why = nlp.get_pipe("dsdm_wsd").explain(doc.spans["senses"][0])
    assert 'a word nearby is a form of "Ships"' in dict(why.evidence)


def test_another_language_with_multiword_targets_and_shared_names(read):
    rows = [
        "Die Bank gibt Kredit.,Bank,1,Bank",
        "Auf Bänken sitzen wir.,Bänken,2,Bank",
        "Der rote Faden der Rede.,rote Faden,1,",
        "Der rote Faden im Nadelöhr.,rote Faden,3,",
    ]
    nlp = spacy_dsdm.train("wsd", read("\n".join(["text,target,sense,lemma", *rows])), lang="de")
    doc = nlp("Auf Bank sitzen wir. Der rote Faden im Nadelöhr.")
    assert [(s.text, s.kb_id_) for s in doc.spans["senses"]] == [("Bank", "2"), ("rote Faden", "3")]
    assert not doc.has_annotation("TAG")


def test_targets_with_one_sense_each_need_no_choice(read):
    nlp = spacy_dsdm.train("wsd", read("text,target,sense\nA port.,port,wine"))
    assert nlp("Any port.")[1]._.sense == "wine"


def middle_labelled(vocab, words, sense):
    doc = Doc(vocab, words=list(words), sent_starts=[True] + [False] * (len(words) - 1))
    doc.spans["senses"] = [Span(doc, words.index("t"), words.index("t") + 1, sense)]
    return doc


@pytest.mark.parametrize("setting", ["sum_scores=false", "equal_priors=true", "sum_scores=true"])
def test_the_papers_vote_matches_its_formula(setting):
    random, vocab = np.random.default_rng(0), spacy.blank("xx").vocab
    texts = ["".join(random.choice([*"abc"], 7)) for _ in range(70)]
    texts = [
        f"{text[:n]}t{text[n:]}" for text, n in zip(texts, random.integers(0, 8, 70), strict=True)
    ]
    gold = random.choice(["x", "y"], 40, p=[0.6, 0.4]).tolist()
    windows = [text[max(0, text.index("t") - 2) : text.index("t") + 3] for text in texts]
    counts = Counter()
    for window, sense in zip(windows, gold, strict=False):
        for before, symbol, after in zip("^" + window, window, window[1:] + "$", strict=False):
            counts.update(
                [sense, (symbol, sense), (before, symbol, sense, 0), (after, symbol, sense, 1)]
            )

    def likelihood(window, i, sense):
        # Add-one smoothing has a bin for each outcome seen, and one for the rest.
        seen = counts[window[i], sense]
        sides = [(window[j], side) for side, j in enumerate((i - 1, i + 1)) if 0 <= j < len(window)]
        terms = [(counts[other, window[i], sense, side] + 1) / (seen + 6) for other, side in sides]
        return (seen + 1) / (counts[sense] + 5) * np.prod(terms)

    corpus = [middle_labelled(vocab, *pair) for pair in zip(texts, gold, strict=False)]
    nlp = spacy_dsdm.train("wsd", corpus, lang="xx", model=f"counted:window=2,alpha=1,{setting}")
    prior = np.array([1, 1] if "equal" in setting else [counts["x"], counts["y"]])
    for text, window in zip(texts[40:], windows[40:], strict=True):
        table = np.array([[likelihood(window, i, s) for s in "xy"] for i in range(len(window))])
        totals = np.bincount((table * prior).argmax(axis=1), minlength=2)
        if setting == "sum_scores=true":
            totals = table.prod(axis=0) * prior
        doc = nlp(" ".join(text))
        group = doc.spans["senses"]
        assert totals["xy".index(group[0].kb_id_)] == totals.max()
        assert group.attrs["scores"][0] == pytest.approx(totals.max() / totals.sum(), abs=0.01)


def test_counted_shards_merge_into_the_whole(sample, dev):
    whole, first, second = (
        spacy_dsdm.train("wsd", docs, model="counted")
        for docs in (sample, sample[:15], sample[15:])
    )
    first.get_pipe("dsdm_wsd").merge(second.get_pipe("dsdm_wsd"))
    assert outputs(first, dev) == outputs(whole, dev)


def test_spacys_loop(sample, read):
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_wsd")
    examples = as_examples(nlp, sample)
    losses = fit(nlp, examples, epochs=5)
    assert losses[-1]["dsdm_wsd"] < losses[0]["dsdm_wsd"]
    assert nlp.evaluate(examples)["senses_f"] > 0.9
    nlp.update(as_examples(nlp, [nlp.make_doc("No labels.")]))
    with pytest.raises(CorpusError, match="has no sense 'left'"):
        nlp.update(as_examples(nlp, read("text,target,sense\nTo port.,port,left")))


def test_spacy_train(sample, tmp_path):
    corpus = tmp_path / "train.spacy"
    DocBin(docs=sample).to_disk(corpus)
    overrides = {"paths.train": str(corpus), "paths.dev": str(corpus)}
    spacy_train(ROOT / "configs" / "wsd.cfg", tmp_path, overrides=overrides)
    assert spacy.load(tmp_path / "model-last")("A glass of port.")[3]._.sense == "wine"


def test_refusals(sample, vocab):
    with pytest.raises(CorpusError, match="has no senses"):
        spacy_dsdm.train("wsd", spacy_dsdm.read_corpus(SAMPLE / "dev.conll", vocab))
    with pytest.raises(DsdmError, match="needs English"):
        spacy_dsdm.train("wsd", sample, lang="xx", model="counted:context=open")
    with pytest.raises(DsdmError, match="has no maxent model"):
        spacy_dsdm.train("chunker", sample, model="maxent")
    with pytest.raises(DsdmError, match="only one of"):
        spacy_dsdm.train("wsd", sample, config={"model": {"templates": ["near.word far.word"]}})


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("sizes", lambda values: values + 1),
        ("sizes", lambda values: values[1:]),
        ("synsets", lambda values: values - 1),
        ("aliases", lambda values: np.append(values, np.int32(2))),
        ("keys", lambda values: values[:1]),
        ("classes", lambda values: values + 1),
        ("counts", lambda values: values.astype(np.int32)),
        ("names", lambda values: values[:-1]),
    ],
)
def test_a_damaged_inventory_is_refused(name, damage):
    wsd = spacy.load(FIXTURES / "dsdm").get_pipe("dsdm_wsd")
    state = load_weights(wsd.to_bytes(), "", "wsd", dict)
    state["inventory"][name] = damage(state["inventory"][name])
    with pytest.raises(WeightFileError):
        wsd.from_bytes(dump_weights("wsd", state))


def test_version_1_pipelines_and_docs_still_open():
    """The fixtures were saved by the first release with senses. Never regenerate them."""
    expected = json.loads((FIXTURES / "expected.json").read_text("utf-8"))
    nlp = spacy.load(FIXTURES / "dsdm")
    (stored,) = DocBin().from_disk(FIXTURES / "docs.spacy").get_docs(nlp.vocab)
    assert [[t._.sense, t._.synset, t._.supersense] for t in stored] == expected["stored"]
    for model in ("dsdm", "counted"):
        if model == "counted":
            nlp.get_pipe("dsdm_wsd").from_bytes((FIXTURES / "counted.dsdm").read_bytes())
        doc = nlp(expected["text"])
        assert [span.kb_id_ for span in doc.spans["senses"]] == expected[model]["senses"]
        assert doc.spans["senses"].attrs["scores"] == pytest.approx(
            expected[model]["scores"], abs=1e-4
        )


def test_the_balanced_sample_takes_the_commonest_senses():
    senses = [*"a" * 900, *"b" * 500, *"c" * 361, *"d" * 70]
    assert Counter(senses[i] for i in balanced_sample("interest", senses)) == {
        "a": 400,
        "b": 400,
        "c": 361,
    }


def test_commands(tmp_path, capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(list(map(str, arguments)))
        printed = capsys.readouterr()
        return stop.value.code or 0, printed.out + printed.err

    assert run("train", "wsd", TRAIN, tmp_path / "out")[0] == 0
    code, text = run("evaluate", tmp_path / "out", DEV, "--contingency", "-o", tmp_path / "s.json")
    scores = json.loads((tmp_path / "s.json").read_text())
    assert (code, sum(scores["senses_contingency"]["wine"].values())) == (0, 2)
    assert "Senses, equal priors" in text
    code, text = run(
        "compare", "wsd", TRAIN, "--model", "maxent", "--model", "counted", "--folds", 2
    )
    assert (code, "38 Docs, 2 folds" in text) == (0, True)
    code, text = run("evaluate", "bundled", DEV, "--given", "lemmas")
    assert (code != 0, "has no lemmas" in text) == (True, True)
