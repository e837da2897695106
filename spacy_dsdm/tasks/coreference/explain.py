"""Why a mention's likeliest antecedent beats the next choice."""

import numpy as np

from ...explanations import Evidence, Explanation
from ..layers import Layers
from .model import Resolver, stack_rows
from .task import Survey

SIDES = {"a": "this mention's", "b": "the antecedent's"}
OWN = {
    "kind": "kind", "class": "person and case", "category": "gender or sort", "number": "number",
    "role": "grammatical role", "label": "entity label", "determiner": "determiner", "noun": "noun",
    "verb": "verb", "shape": "length", "place": "place in the text", "next": "next word",
    "clause": "clause",
}  # fmt: skip
PAIR = {
    "sentences": "the sentences between them", "rank": "the candidates between them",
    "subject_rank": "the subjects between them", "distance": "the words between them",
    "link": "how syntax or spelling links them", "same_verb": "whether their verbs are the same",
    "quotes": "the quotation marks around them", "salience": "how often it was named",
    "rivals": "the number of candidates",
}  # fmt: skip
NO_ANTECEDENT = "no antecedent"


def explain_mention(
    resolver: Resolver, layers: Layers, first: int, last: int, text: str
) -> Explanation:
    reading = Survey.of(resolver, layers)
    ((_, questions),) = reading.texts
    question = next(
        (one for one in questions if (one.anaphor.first, one.anaphor.last) == (first, last)), None
    )
    if question is None:
        return Explanation.of(text, NO_ANTECEDENT, None)
    keys, table = resolver.keys(*stack_rows([question])), resolver.table
    steps = np.rint(table.score(keys.reshape(1, -1)).reshape(keys.shape) / np.float32(table.scale))
    best, rival = (-steps.sum(axis=0)).argsort(kind="stable")[:2].tolist()
    names = [
        NO_ANTECEDENT,
        *(reading.parse.text(one.first, one.last) for one in question.candidates),
    ]
    totals: dict[str, int] = {}
    for template, step in zip(resolver.templates, steps[:, best] - steps[:, rival], strict=True):
        columns = [column for column in template.split() if column != "a_kind"]
        feature = " and ".join(
            PAIR.get(one) or f"{SIDES[one[0]]} {OWN[one[2:]]}" for one in columns
        )
        totals[feature] = totals.get(feature, 0) + int(step)
    evidence = [Evidence(feature, step * table.scale) for feature, step in totals.items() if step]
    return Explanation.of(
        text, names[best], names[rival], sum(totals.values()) * table.scale, evidence
    )
