"""Inokuchi and Yamaoka's experiment: base templates, derived templates, then mined rules.

As in their paper, one half of the training file trains the parser and the other mines its rules.
"""

import gc
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import spacy
import typer
from spacy.language import Language
from spacy.tokens import Doc

import spacy_dsdm
from scripts.reproduce.chunking import markdown
from spacy_dsdm.api.evaluate import starting_doc
from spacy_dsdm.cli.options import write_json
from spacy_dsdm.display.scores import percent
from spacy_dsdm.evaluation.validation import paired_permutation_test
from spacy_dsdm.io.atomic import replacing

WIDTHS = (1, 2, 4, 8, 16, 32, 64)
# Rules are mined at the paper's width, and apart for the greedy parser, whose mistakes differ.
MINING_WIDTH = 4
N_RULES = 25


def right_heads(nlp: Language, test: Sequence[Doc]) -> np.ndarray:
    """For each sentence."""
    docs = nlp.pipe(starting_doc(nlp, gold, "words") for gold in test)
    pairs = zip(docs, test, strict=True)
    return np.array([np.sum(doc.to_array("HEAD") == gold.to_array("HEAD")) for doc, gold in pairs])


def score(width: int, before: np.ndarray, after: np.ndarray, test: list[Doc]) -> dict[str, Any]:
    n_words = sum(map(len, test))
    return {
        "width": width,
        "uas": before.sum() / n_words,
        "uas_with_rules": after.sum() / n_words,
        "p_value": paired_permutation_test(after, before, 0),
    }


def run_widths(
    nlp: Language,
    mining: list[Doc],
    test: list[Doc],
    widths: Sequence[int],
    log: Callable[[str], None],
) -> list[dict[str, Any]]:
    parser: Any = nlp.get_pipe("dsdm_parser")
    no_rules, mined, rows = parser.rules, {}, []
    for width in widths:
        if (narrow := 1 if width == 1 else MINING_WIDTH) not in mined:
            parser.beam_width, parser.rules, started = narrow, no_rules, time.process_time()
            n_rules = len(spacy_dsdm.mine_rules(nlp, mining, max_rules=N_RULES))
            mined[narrow] = parser.rules, n_rules, time.process_time() - started
        parser.beam_width, parser.rules = width, no_rules
        before = right_heads(nlp, test)
        parser.rules, n_rules, elapsed = mined[narrow]
        after = right_heads(nlp, test)
        rows.append(
            score(width, before, after, test) | {"rules": n_rules, "mining_seconds": elapsed}
        )
        log(f"  {rows[-1]}")
    return rows


def run_whole_beam(nlp: Language, mining: list[Doc], test: list[Doc]) -> dict[str, Any]:
    """The paper's own mining. Each rule takes several times as long, so it is run at one width."""
    parser: Any = nlp.get_pipe("dsdm_parser")
    parser.beam_width = MINING_WIDTH
    no_rules, before, started = parser.rules, right_heads(nlp, test), time.process_time()
    rules = spacy_dsdm.mine_rules(nlp, mining, max_rules=N_RULES, whole_beam=True)
    elapsed, after = time.process_time() - started, right_heads(nlp, test)
    parser.rules = no_rules
    return score(MINING_WIDTH, before, after, test) | {
        "rules": len(rules),
        "mining_seconds": elapsed,
    }


def cells(row: dict[str, Any]) -> list[str]:
    with_rules = f"{percent(row['uas_with_rules'])} ({row['rules']})"
    return [percent(row["uas"]), with_rules, f"{row['p_value']:.4f}"]


def main(
    train_file: Path,
    test_file: Path,
    output: Path,
    epochs: int = 6,
    widths: Annotated[list[int] | None, typer.Option("--width")] = None,
) -> None:
    vocab = spacy.blank("en").vocab
    docs = spacy_dsdm.read_corpus(train_file, vocab)
    test = spacy_dsdm.read_corpus(test_file, vocab, sentences_per_doc=1)
    gc.freeze()  # Otherwise each collection walks the whole corpus.
    results = {}
    for features in ("base", "derived"):
        print(f"Training with the {features} templates", flush=True)
        nlp = spacy_dsdm.train(
            "parser", docs[::2], model=f"beam:features={features}", epochs=epochs
        )
        if features == "derived":
            whole_beam = run_whole_beam(nlp, docs[1::2], test)
        results[features] = run_widths(
            nlp, docs[1::2], test, widths or WIDTHS, lambda s: print(s, flush=True)
        )
    rows = [
        [str(both[0]["width"]), *(cell for row in both for cell in cells(row))]
        for both in zip(*results.values(), strict=True)
    ]
    table = markdown(["Beam", "Base", "With rules", "p", "Derived", "With rules", "p"], rows)
    heading = ["Beam", "Derived", "With rules from the whole beam", "p"]
    table += "\n" + markdown(heading, [[str(MINING_WIDTH), *cells(whole_beam)]])
    print(table)
    with replacing(output / "parsing.md") as draft:
        draft.write_text(table, "utf-8")
    write_json(results, output / "parsing.json")
    write_json(whole_beam, output / "whole-beam.json")


if __name__ == "__main__":
    typer.run(main)
