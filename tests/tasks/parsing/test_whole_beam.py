"""Mining from every parse that ends in the beam."""

import numpy as np
import pytest
import reference_parser as reference
from hypothesis import given, settings
from hypothesis import strategies as st

import spacy_dsdm
from spacy_dsdm import CorpusError
from spacy_dsdm.cli.app import main
from spacy_dsdm.kernels.core.table import Table
from spacy_dsdm.kernels.parsing.beam import parse_n_best
from spacy_dsdm.tasks.parsing import mining
from spacy_dsdm.tasks.parsing.hypotheses import Hypotheses
from spacy_dsdm.tasks.parsing.task import gold_trees
from spacy_dsdm.tasks.parsing.transitions import compile_features
from spacy_dsdm.training.trainer import Trainer

TEMPLATES, N_ACTIONS = ("s0.word", "n0.word"), 4


def conllu(*rows):
    lines = (
        f"{number}\t{word}\t_\t_\t{tag}\t_\t{head}\t{label}\t_\t_\n"
        for number, (word, tag, head, label) in enumerate(map(str.split, rows), 1)
    )
    return "".join(lines) + "\n"


# The last word's arc crosses the root's, so no search finds it without a rule.
CROSSING = conllu("Kunde NN 2 nsubj", "kam VV 0 root", "vom AP 4 case", "Sturm NN 1 nmod")
PLAIN = conllu("Er PP 2 nsubj", "kam VV 0 root", "heim AD 2 advmod")


@settings(max_examples=25)
@given(st.lists(st.integers(1, 3), min_size=1, max_size=5), st.integers(1, 5), st.integers(0, 99))
def test_the_n_best_agree_with_the_reference(forms, width, seed):
    words = tuple((form,) * 6 for form in forms)
    states = [reference.State(words, (i,), i) for i in range(1, len(words) + 1)]
    keys = sorted({key for state in states for key in state.keys(TEMPLATES)})
    rows = np.random.default_rng(seed).integers(-9, 9, (len(keys), N_ACTIONS), np.int8)
    weights, beam = dict(zip(keys, rows.tolist(), strict=True)), [(0, (), reference.State(words))]
    for _ in range(2 * len(words)):
        beam = reference.extend(beam, weights, TEMPLATES, N_ACTIONS, width)
    table, features = Table(np.array(keys, np.uint64), rows, 1), compile_features(TEMPLATES)
    columns, bounds = np.array(words, np.uint64), np.array([0, len(words)], np.int32)
    heads, actions, (size,) = parse_n_best(table, features, None, columns, bounds, width, width)
    found = [
        {i + 1: (0 if head == i else head + 1, actions[rank, i]) for i, head in enumerate(row)}
        for rank, row in enumerate(heads[:size])
    ]
    assert found == [state.arcs for *_, state in beam]


def test_only_a_wrongly_parsed_sentences_parses_get_gold_arcs(read):
    docs = read(CROSSING + PLAIN)
    pipe = spacy_dsdm.train("parser", docs * 8, lang="de").get_pipe("dsdm_parser")
    words, gold = gold_trees(Trainer(pipe.task).read(docs))[:2]
    found = Hypotheses.search(pipe.weights, words, gold, 3, 3)
    assert (found.sentences.tolist(), found.n_right) == ([0, 1] * 3, 6)
    assert found.gold_heads[found.words < 4].tolist() == [
        head + start for start in (0, 7, 14) for head in (1, 1, 3, 0)
    ]
    is_plain = found.words >= 4
    assert found.gold_heads[is_plain].tolist() == found.heads[is_plain].tolist()


def test_support_counts_parses_and_examples_are_sentences(read, tmp_path, capsys):
    docs = read(CROSSING * 8, "trees.conllu")
    nlp = spacy_dsdm.train("parser", docs, lang="de", config={"beam_width": 4})
    nlp.to_disk(tmp_path / "parser")
    assert spacy_dsdm.mine_rules(nlp, docs, min_support=9, whole_beam=True) == []
    (rule, *_) = spacy_dsdm.mine_rules(nlp, docs, min_support=2, whole_beam=True)
    assert rule.support in (16, 24, 32)
    assert (rule.gain, rule.heads_gained) == (2 * rule.support - rule.matches, 8)
    assert [word.head.i for word in nlp(docs[0].text)] == [1, 1, 3, 0]
    paths = [str(tmp_path / name) for name in ("parser", "trees.conllu")]
    with pytest.raises(SystemExit):
        main(["mine-rules", *paths, "--whole-beam", "--min-support", "2"])
    assert f"Support {rule.support} of {rule.matches} parses" in capsys.readouterr().out


def test_the_limit_is_on_the_words_of_all_the_parses(read, monkeypatch):
    docs = read(CROSSING * 8)
    nlp = spacy_dsdm.train("parser", docs, lang="de", epochs=1, config={"beam_width": 4})
    monkeypatch.setattr(mining, "MAX_WORDS", 100)
    with pytest.raises(CorpusError, match="whole beam of 4 takes trees over 1 to 25 words"):
        spacy_dsdm.mine_rules(nlp, docs, whole_beam=True)
