"""Puts a sense's score into words, term by term."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ...encoder.heads import CONTEXT_EVIDENCE
from ...errors import DsdmError
from ...explanations import Evidence, Explanation
from ...kernels.senses.relatives import COUNTING
from ...models.sequences import Floats
from .choices import Choices
from .definitions import define_synset
from .expressions import WORD_CLASSES, Expressions
from .features import EXPRESSION_COLUMNS, Atom, extract_expression_features
from .knowledge import WINDOWS
from .model import Disambiguator
from .ranking import RankingModel

# Multiples of this add up exactly, in any order.
STEP = 2.0**-24
ROUNDING_ERROR = 1e-4
SUBJECTS = {
    "sense": "",
    "synset": ", for the synset",
    "case": ", for a sense with or without a capital",
    "supersense": ", for the supersense",
    "hypernym": ", for the hypernym",
    "family": ", for the family of synsets",
    "frames": ", for the verb's frames",
}
CLASS_NAMES = {
    "noun": "noun", "verb": "verb", "adj": "adjective", "adv": "adverb", "adp": "preposition",
    "det": "determiner", "pron": "pronoun", "num": "number", "cconj": "conjunction",
    "punct": "punctuation mark", "x": "word of another class",
}  # fmt: skip
OFFSETS = {-1: "the previous word", 0: "the word", 1: "the next word"}
BAGS = {"near": "a word nearby", "far": "a word in the passage"}
TERMS = {
    "count": "how often SemCor tags each sense",
    "rank": "WordNet's order of the senses",
    **{window: f"the topic of the {window}" for window in WINDOWS},
    "discourse": "the word's senses elsewhere in the text",
    "context": CONTEXT_EVIDENCE,
}


def explain_sense(
    weights: Disambiguator,
    expressions: Expressions,
    expression: int,
    sense: int,
    text: Callable[[int], str],
    is_barred: NDArray[np.bool_] | None = None,
) -> Explanation:
    """Why `sense` beats the best of the others that are not barred. `text` spells an expression."""
    if not isinstance(weights.model, RankingModel):
        raise DsdmError(
            f"Only fitted models explain a sense, and {weights.architecture.name} is counted."
        )
    names = weights.inventory.names

    def define(name: str) -> str | None:
        synset = weights.inventory.synset_of(name) if weights.inventory.is_wordnet else None
        return synset and define_synset(synset)

    only_choice = partial(Explanation.of, text(expression), names[sense], None, define=define)
    choices = weights.choices(expressions, expressions.targets())
    if expression not in choices.targets:
        return only_choice()
    place = choices.targets.searchsorted(expression)
    own = slice(*choices.bounds[place : place + 2])
    alone = Choices(expressions, choices.targets[place : place + 1])
    scores, chosen = weights.score(choices)[own], sense - alone.senses[0]
    is_rival, barred = alone.senses != sense, alone.barred
    if is_barred is not None:
        is_rival &= ~is_barred.take(alone.senses)
    others = np.flatnonzero(is_rival if barred is None else is_rival & ~barred)
    if not len(others):
        return only_choice()
    rival = others[scores[others].argmax()]
    totals: dict[str, float] = defaultdict(float)
    for feature, values in [*_features(weights.model, alone, text), *_terms(weights, choices, own)]:
        totals[feature] += float(values[chosen]) - float(values[rival])
    runner_up, difference = names[alone.senses[rival]], _round(scores[chosen] - scores[rival])
    evidence = _without_rounding_error(totals, difference)
    return Explanation.of(text(expression), names[sense], runner_up, difference, evidence, define)


def _round(value: float) -> float:
    return round(float(value) / STEP) * STEP


def _without_rounding_error(totals: dict[str, float], difference: float) -> list[Evidence]:
    """The model adds in 32 bits. The largest term takes up that error, but no greater one."""
    weights = {feature: _round(total) for feature, total in totals.items()}
    if weights and abs(error := difference - sum(weights.values())) < ROUNDING_ERROR:
        weights[max(weights, key=lambda feature: abs(weights[feature]))] += error
    return [Evidence(*item) for item in weights.items() if item[1]]


def _terms(weights: Disambiguator, choices: Choices, own: slice) -> list[tuple[str, Floats]]:
    if not (evidence := weights.evidence):
        return []
    terms = evidence.prior(choices.inventory.counts.take(choices.senses), choices.ranks)
    *narrower, widest = WINDOWS
    terms |= {window: evidence.topic(choices, window) for window in narrower}
    # The kernel rounds the windows' sum, so the widest takes what the others leave.
    terms[widest] = evidence.topic(choices) - sum(terms[window] for window in narrower)
    so_far = weights.model.score(choices) + evidence.offsets(choices)
    if weights.sense_context:
        terms["context"] = weights.sense_context.score(choices)
        so_far += terms["context"]
    terms["discourse"] = evidence.discourse(choices, so_far)
    return [(TERMS[term], values[own]) for term, values in terms.items()]


def _features(
    model: RankingModel, alone: Choices, text: Callable[[int], str]
) -> list[tuple[str, Floats]]:
    keys, columns = model.keys(alone), extract_expression_features(alone)
    cells = model.table.score(keys.reshape(1, -1)).reshape(keys.shape)
    relatives = dict(
        zip(model.features.slots, model.features.relatives(alone)[0].tolist(), strict=True)
    )

    def describe(atom: Atom) -> str:
        expression = relatives[atom.slot]
        if expression == len(columns) - 1:
            return f"{_place(atom)} is missing"
        value = int(columns[expression, EXPRESSION_COLUMNS.index(atom.column)])
        fact = _predicate(atom.column, value, alone.expressions, expression, text(expression))
        return f"{_place(atom)} {fact}"

    return [
        ((" and ".join(map(describe, f.atoms)) or "how common it is") + SUBJECTS[f.attribute], row)
        for f, row in zip(model.features.features, cells, strict=True)
    ]


def _place(atom: Atom) -> str:
    counting, steps = atom.slot
    side = "after" if steps > 0 else "before"
    if counting == COUNTING["any"]:
        return OFFSETS.get(steps, f"the word {abs(steps)} places {side}")
    return BAGS.get(atom.relation) or f"the {CLASS_NAMES[WORD_CLASSES[counting].lower()]} {side}"


def _predicate(
    column: str, value: int, expressions: Expressions, expression: int, word: str
) -> str:
    if column == "pos":
        name = CLASS_NAMES[WORD_CLASSES[value - 1].lower()]
        return f"is {'an' if name[0] in 'aeiou' else 'a'} {name}"
    if (
        column in ("class", "parent", "group")
        and expressions.wordnet
        and expressions.wordnet_entries[expression] >= 0
    ):
        if column == "class":
            return f'is in {expressions.wordnet.supersenses[value - 1]} ("{word}")'
        return f'is under {expressions.wordnet.synset_names[value - 1]} ("{word}")'
    return {
        "word": f'is "{word}"',
        "shape": f'is written like "{word}"',
        "suffix": f'ends in "{word.split()[0][-2:]}"',
        "casing": "is in a sentence with these capitals",
    }.get(column, f'is a form of "{word}"')
