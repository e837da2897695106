"""Regenerates the papers' noun phrase chunking tables on CoNLL-2000, beside the papers' figures."""

import gc
from pathlib import Path
from typing import Any

import spacy
import typer
from spacy.tokens import Doc

import spacy_dsdm
from spacy_dsdm.cli.gold import choose_spans
from spacy_dsdm.cli.options import write_json
from spacy_dsdm.display.plots import plot_comparison, plot_curves
from spacy_dsdm.display.scores import percent
from spacy_dsdm.io.atomic import replacing

ADD_ONE = "scheme=iob1,smoothing=additive,alpha=1"
# Their first-order HMM, and their perceptron with the cut-off that they chose for French.
KANDIAH_AND_WANG = (
    "hmm:stop=true,symbol=word,smoothing=unknown",
    'perceptron:templates=["word[0]"],scheme=iob2,min_count=2',
)
# Each row's model, and the precision, recall and F of the dissertation's tables 7.3 and 7.4.
ROWS: dict[str, tuple[str, tuple[float, float, float] | None]] = {
    "DSDM, word": (f"counted:symbol=word,{ADD_ONE}", (86.27, 93.35, 89.75)),
    "DSDM, tag": (f"counted:symbol=tag,{ADD_ONE}", (92.27, 93.76, 92.76)),
    "DSDM, word+tag": (f"counted:symbol=word+tag,{ADD_ONE}", (95.15, 96.05, 95.60)),
    "CIM, word+tag": (f"cim:symbol=word+tag,{ADD_ONE}", (93.11, 94.27, 93.69)),
    "CSDM, word+tag": (f"csdm:symbol=word+tag,{ADD_ONE}", (92.99, 94.11, 93.55)),
    "HMM, word+tag": (f"hmm:symbol=word+tag,{ADD_ONE}", (92.83, 93.99, 93.41)),
    **{
        f"`{model}`": (model, None)
        for model in (
            *"counted counted:smoothing=backoff revised cim csdm hmm hmm:type=2 hmm2".split(),
            "revised:factored=true",
            *KANDIAH_AND_WANG,
            "perceptron",
            "dsdm",
        )
    },
}
CURVES = ("DSDM, word+tag", "`dsdm`")
UNITS = ("span", "token")


def markdown(heading: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in (heading, ["---"] * len(heading), *rows))


def cross_validation_table(comparison: dict[str, Any]) -> str:
    rows = []
    for name, (model, paper) in ROWS.items():
        row = [name, " / ".join(f"{value:.2f}" for value in paper or ())]
        for unit in UNITS:
            results = [comparison["models"][model][f"{unit}_{measure}"] for measure in "prf"]
            means = " / ".join(percent(result["mean"]) for result in results)
            row.append(f"{means} ± {percent(results[-1]['sd'])}")
        rows.append(row)
    return markdown(["Model", "Paper: P / R / F", "Ours, exact spans", "Ours, per token"], rows)


def significance_table(comparison: dict[str, Any]) -> str:
    names = {model: name for name, (model, paper) in ROWS.items() if paper and "word+tag" in name}
    rows = [
        [names[t["higher"]], names[t["lower"]], percent(t["difference"]), f"{t['p_value']:.4f}"]
        for t in comparison["tests"]
        if t["higher"] in names and t["lower"] in names
    ]
    return markdown(["Higher span F", "Lower", "Difference", "p"], rows)


def standard_split(train: list[Doc], test: list[Doc]) -> tuple[str, dict[str, Any]]:
    rows, curves = [], {}
    for name, (model, _) in ROWS.items():
        print(f"{model}, standard split", flush=True)
        nlp = spacy_dsdm.train("chunker", train, model=model, config={"tagger": "upstream"})
        scores = spacy_dsdm.evaluate(nlp, test, given="tags")
        prefixes = ("spans_chunks", "spans_chunks_token")
        rows.append(
            [name, *(" / ".join(percent(scores[f"{p}_{m}"]) for m in "prf") for p in prefixes)]
        )
        if name in CURVES:
            curves[name.strip("`")] = spacy_dsdm.threshold_curve(nlp, test, given="tags")
    return markdown(["Model", "Exact spans: P / R / F", "Per token"], rows), curves


def main(train_file: Path, test_file: Path, output: Path, folds: int = 10) -> None:
    vocab = spacy.blank("en").vocab
    train, test = (spacy_dsdm.read_corpus(path, vocab) for path in (train_file, test_file))
    choose_spans(train + test, ents=False, labels="NP")
    gc.freeze()  # Otherwise each collection walks the whole corpus.
    comparison = spacy_dsdm.compare(
        "chunker",
        train,
        [model for model, _ in ROWS.values()],
        folds=folds,
        progress=lambda model, n, f: print(f"{model}, fold {n}: {percent(f)}", flush=True),
    )
    standard_table, curves = standard_split(train, test)
    tables = {
        f"{folds}-fold validation on the training file": cross_validation_table(comparison),
        "Permutation tests": significance_table(comparison),
        "The standard split": standard_table,
    }
    report = "\n".join(f"## {title}\n\n{table}" for title, table in tables.items())
    print(report)
    with replacing(output / "tables.md") as draft:
        draft.write_text(report, "utf-8")
    write_json({"validation": comparison, "curves": curves}, output / "scores.json")
    plot_comparison(comparison, output / "validation.png")
    plot_curves(curves, output / "threshold.png")


if __name__ == "__main__":
    typer.run(main)
