"""Scores as tables for the terminal."""

from collections.abc import Iterator, Sequence
from typing import Any

ACCURACIES = {
    "tag_acc": "Tags",
    "tag_equal_prior_acc": "Tags, equal priors",
    "pos_acc": "Parts of speech",
    "lemma_acc": "Lemmas",
    "senses_acc": "Senses",
    "senses_equal_prior_acc": "Senses, equal priors",
    "dep_uas": "Heads (UAS)",
    "dep_las": "Heads and labels (LAS)",
    "roleset_acc": "Rolesets",
}
# The titles of the tables of precision, recall and F, by their keys' prefix.
MATCHES = {
    "senses": "Senses",
    "predicates": "Predicates",
    "roles": "Arguments",
    "ents": "Entities",
    "pronouns": "Pronouns",
    "chains": "Chains (LEA)",
}
MEASURES = {"p": "Precision", "r": "Recall", "f": "F1", "weighted_f": "Weighted F"}


def table(heading: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """The first column is aligned left, and the others right."""
    widths = [max(map(len, column)) for column in zip(heading, *rows, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])])
        for row in (heading, *rows)
    )


def percent(value: float) -> str:
    return f"{100 * value:.2f}"


def score_tables(scores: dict[str, Any], spans: str) -> Iterator[str]:
    """`spans` is the prefix of the chunker's keys."""
    accuracies = {
        **ACCURACIES,
        f"{spans}_token_acc": "Tokens' chunk labels",
        f"{spans}_token_equal_prior_acc": "Tokens' chunk labels, equal priors",
    }
    rows = [[name, percent(scores[key])] for key, name in accuracies.items() if _has(scores, key)]
    if rows:
        yield table(["", "Accuracy"], rows)
    for prefix, title in {spans: "Exact spans", f"{spans}_token": "Per token", **MATCHES}.items():
        # A chunker's entities are its spans.
        if _has(scores, f"{prefix}_f") and (
            prefix != "ents" or scores["ents_f"] != scores.get(f"{spans}_f")
        ):
            measures = [measure for measure in MEASURES if _has(scores, f"{prefix}_{measure}")]
            totals = {"All": prefix, "All, untyped": f"{prefix}_untyped"}
            by_label = [
                (name, {measure: scores[f"{key}_{measure}"] for measure in measures})
                for name, key in totals.items()
                if _has(scores, f"{key}_f")
            ] + list((scores.get(f"{prefix}_per_type") or {}).items())
            rows = [[label, *(percent(row[m]) for m in measures)] for label, row in by_label]
            yield table([title, *map(MEASURES.__getitem__, measures)], rows)


def _has(scores: dict[str, Any], key: str) -> bool:
    return scores.get(key) is not None


def contingency_table(counts: dict[str, dict[str, int]]) -> str:
    labels = sorted({*counts, *(label for row in counts.values() for label in row)})
    rows = [[true, *(str(row.get(label, 0)) for label in labels)] for true, row in counts.items()]
    return table(["True \\ assigned", *(label or "none" for label in labels)], rows)


def curve_table(curve: list[dict[str, float]]) -> str:
    names = [name for name in curve[0] if name != "threshold"]
    rows = [[f"{point['threshold']:g}", *(percent(point[n]) for n in names)] for point in curve]
    return table(["Threshold", *names], rows)


def comparison_tables(comparison: dict[str, Any]) -> Iterator[str]:
    results = comparison["models"]
    rows = [
        [model, *(f"{percent(one['mean'])} ± {percent(one['sd'])}" for one in measures.values())]
        for model, measures in results.items()
    ]
    yield table(["Mean ± standard deviation", *next(iter(results.values()))], rows)
    rows = [
        [
            f"{test['higher']} > {test['lower']}",
            percent(test["difference"]),
            f"{test['p_value']:.4f}",
        ]
        for test in comparison["tests"]
    ]
    if rows:
        yield table([f"Permutation test of {comparison['measure']}", "Difference", "p"], rows)


def distillation_table(result: dict[str, Any], chunks: str) -> str:
    """`chunks` is what to call the chunker's spans."""
    titles = ACCURACIES | {f"{key}_f": f"{title}, F1" for key, title in MATCHES.items()}
    rows = [
        [titles.get(key, f"{chunks}, F1"), percent(score)]
        for key, score in result["agreement"].items()
    ]
    agreement = "There was too little text to hold any out, so agreement was not measured."
    if rows:
        heading = f"Agreement on {result['held_out_tokens']:,} held-out tokens"
        agreement = table([heading, "%"], rows)
    teacher, student = result["teacher_speed"], result["student_speed"]
    speeds = [
        [name, f"{speed:,.0f}", f"{speed / teacher:,.1f}"]
        for name, speed in (("Teacher", teacher), ("Student", student))
    ]
    return f"{agreement}\n\n{table(['Speed', 'Tokens a second', 'Times as fast'], speeds)}"
