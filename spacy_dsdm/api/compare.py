"""Comparing models on the same splits of a corpus."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from statistics import mean, stdev
from typing import Any

from spacy.tokens import Doc

from ..choices import require_choice
from ..components.catalogue import model_config
from ..doc.parts import as_docs
from ..errors import CorpusError, DsdmError
from ..evaluation.validation import n_fold_splits, permutation_test, random_splits
from ..tasks.registry import TASKS, find_task
from ..tasks.tagging.reading import TagReadingTask
from ..training.trainer import DEFAULT_EPOCHS
from .evaluate import GIVEN_ATTRIBUTES, evaluate
from .train import train


def compare(
    component: str,
    docs: Iterable[Doc],
    models: Sequence[str],
    *,
    folds: int = 10,
    repeats: int | None = None,
    test_share: float = 0.1,
    given: str | None = None,
    measure: str | None = None,
    lang: str = "en",
    epochs: int = DEFAULT_EPOCHS,
    seed: int = 0,
    progress: Callable[[str, int, float], None] | None = None,
) -> dict[str, Any]:
    """Train and test each model on the same splits of the corpus; docs/comparing.md has more.

    repeats: make this many random splits, each testing `test_share`, in place of the folds.
    given: as for `evaluate`; by default the most that the component reads and the corpus has.
    progress: called after each run with the model, the split's number and its score.
    """
    require_choice("component", component, TASKS)
    plan = find_task(component).measures
    measures = plan.keys
    measure = measure or next(iter(measures))
    require_choice("measure", measure, list(measures))
    if not models or len(set(models)) < len(models):
        raise DsdmError("Name at least one model to compare, and each only once.")
    for model in models:
        model_config(model, component)
    units = [doc for doc in docs if len(doc)]
    if plan.unit == "sentences":
        units = [sentence for doc in units for sentence in _sentences(doc)]
    available = [name for name in plan.given if _all_have(units, GIVEN_ATTRIBUTES[name])]
    given = given or (*available, "words")[0]
    require_choice("starting point", given, ("text", "words", *plan.given))
    if repeats is None:
        splits = n_fold_splits(len(units), folds, seed, plan.unit)
    else:
        splits = random_splits(len(units), repeats, test_share, seed, plan.unit)
    # Given tags, it need not learn to predict them.
    reads_tags = issubclass(find_task(component), TagReadingTask) and "tags" in available
    config = {"tagger": "upstream"} if reads_tags and given == "tags" else {}
    runs: dict[str, list[dict[str, Any]]] = {model: [] for model in models}
    for model in models:
        for number, (trained, tested) in enumerate(splits, 1):
            corpus = [units[i] for i in trained]
            nlp = train(
                component, corpus, lang=lang, model=model, config=config, epochs=epochs, seed=seed
            )
            scores = evaluate(nlp, [units[i] for i in tested], given=given)
            if scores[measures[measure]] is None:
                raise CorpusError(f"Split {number} has no labels to test on. Use larger splits.")
            runs[model].append({name: scores[key] for name, key in measures.items()})
            if progress:
                progress(model, number, runs[model][-1][measure])
    results = {
        model: {name: _summarise([run[name] for run in own]) for name in measures}
        for model, own in runs.items()
    }
    method = {"folds": folds} if repeats is None else {"repeats": repeats, "test_share": test_share}
    setup = {"component": component, plan.unit.lower(): len(units), "given": given, "seed": seed}
    tests = _test_pairs({model: results[model][measure] for model in models}, seed)
    return {**setup, **method, "measure": measure, "models": results, "tests": tests}


def _all_have(docs: list[Doc], attributes: list[int]) -> bool:
    return bool(docs) and all(doc.has_annotation(one) for doc in docs for one in attributes)


def _summarise(scores: list[float]) -> dict[str, Any]:
    return {"mean": mean(scores), "sd": stdev(scores), "scores": scores}


def _test_pairs(results: dict[str, dict[str, Any]], seed: int) -> list[dict[str, Any]]:
    ranked = sorted(results, key=lambda model: -results[model]["mean"])
    return [
        {
            "higher": higher,
            "lower": lower,
            "difference": results[higher]["mean"] - results[lower]["mean"],
            "p_value": permutation_test(results[higher]["scores"], results[lower]["scores"], seed),
        }
        for higher, lower in combinations(ranked, 2)
    ]


def _sentences(doc: Doc) -> list[Doc]:
    sentences = list(doc.sents) if doc.has_annotation("SENT_START") else []
    return as_docs(sentences) if len(sentences) > 1 else [doc]
