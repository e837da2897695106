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


def run_widths(
    nlp: Language,
    mining: list[Doc],
    test: list[Doc],
    widths: Sequence[int],
    log: Callable[[str], None],
) -> list[dict[str, Any]]:
    parser: Any = nlp.get_pipe("dsdm_parser")
    n_words, no_rules, mined, rows = sum(map(len, test)), parser.rules, {}, []
    for width in widths:
        if (narrow := 1 if width == 1 else MINING_WIDTH) not in mined:
            parser.beam_width, parser.rules, started = narrow, no_rules, time.perf_counter()
            n_rules = len(spacy_dsdm.mine_rules(nlp, mining, max_rules=N_RULES))
            mined[narrow] = parser.rules, n_rules, time.perf_counter() - started
        parser.beam_width, parser.rules = width, no_rules
        before = right_heads(nlp, test)
        parser.rules, n_rules, elapsed = mined[narrow]
        after = right_heads(nlp, test)
        rows.append(
            {
                "width": width,
                "uas": before.sum() / n_words,
                "uas_with_rules": after.sum() / n_words,
                "p_value": paired_permutation_test(after, before, 0),
                "rules": n_rules,
                "mining_seconds": elapsed,
            }
        )
        log(f"  {rows[-1]}")
    return rows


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
        results[features] = run_widths(
            nlp, docs[1::2], test, widths or WIDTHS, lambda s: print(s, flush=True)
        )
    rows = [
        [str(both[0]["width"])]
        + [
            cell
            for row in both
            for cell in (
                percent(row["uas"]),
                f"{percent(row['uas_with_rules'])} ({row['rules']})",
                f"{row['p_value']:.4f}",
            )
        ]
        for both in zip(*results.values(), strict=True)
    ]
    table = markdown(["Beam", "Base", "With rules", "p", "Derived", "With rules", "p"], rows)
    print(table)
    with replacing(output / "parsing.md") as draft:
        draft.write_text(table, "utf-8")
    write_json(results, output / "parsing.json")


if __name__ == "__main__":
    typer.run(main)
