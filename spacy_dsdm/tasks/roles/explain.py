"""Why the role labeller gave an argument its role, or a predicate its roleset."""

from functools import partial

import numpy as np

from ...errors import DsdmError
from ...explanations import Explanation
from ...kernels.roles.candidates import ORIGINS
from ...kernels.roles.clauses import RELATIONS
from ...kernels.roles.features import PATH_BASE
from ...models.explain import Describe, lead, require_fitted, weigh
from ...models.sequences import COLUMN, Floats, Hashes
from ..chunks.iob import Chunk
from .arguments import FIRST, LAST, Predicates, SpanArguments
from .definitions import define_roleset, describe_role
from .model import RoleLabeller
from .syntax import Syntax

NO_ROLE = "no role"
VOICES = ("has no auxiliary", "is passive", "is active, with an auxiliary")
# The columns that hold a word, a lemma or a tag.
TEXTS = {
    "verb": "the predicate", "verb_subject": "the predicate's subject",
    "verb_opener": "the first tag of the predicate's clause",
    "verb_tag": "the predicate's tag", "roleset": "the roleset",
    "verb_marker": "the word that introduces the predicate", "word": "its head word",
    "lemma": "its lemma", "tag": "its tag", "suffix3": "its ending", "marker": "its preposition",
    "first": "its first word", "first_tag": "its first tag", "last": "its last word",
    "last_tag": "its last tag", "before": "the word before it", "before_tag": "the tag before it",
    "after": "the word after it", "after_tag": "the tag after it",
    "ancestor": "the word it hangs from", "parent": "its head",
    "next_marker": "the next phrase's preposition", "particle": "its particle",
    "auxiliary": "its auxiliary", "subject": "its subject", "object": "its complement",
    "object_tag": "its complement's tag", "preposition": "the preposition after it",
    "head": "its head", "previous": "the previous word", "next": "the next word",
    "previous_tag": "the previous tag", "next_tag": "the next tag",
    "second_next": "the word after next",
}  # fmt: skip
NAMED_RELATIONS = {
    "relation": "its relation", "verb_relation": "the predicate's relation",
    "parent_relation": "its head's relation", "previous_relation": "the previous phrase's relation",
    "next_relation": "the next phrase's relation",
}  # fmt: skip


def explain_argument(
    labeller: RoleLabeller, syntax: Syntax, predicate: Predicates, argument: Chunk, text: str
) -> Explanation:
    model = require_fitted(labeller.arguments.model)
    if not isinstance(labeller.arguments, SpanArguments):
        raise DsdmError("Only the dsdm model explains an argument; this is blocks.")
    names = (NO_ROLE, *labeller.arguments.roles.names)
    candidates, items = labeller.arguments.extract_features(syntax, predicate)
    rows = np.flatnonzero(
        (candidates[:, FIRST] == argument.start) & (candidates[:, LAST] == argument.end - 1)
    )
    if not len(rows) or argument.label not in names:
        raise DsdmError(
            f"This model could not have made {text!r} that predicate's {argument.label}."
        )
    choice = names.index(argument.label)
    scores = labeller.arguments.lattice(items, predicate, labeller.inventory).scores[rows[0]]
    rival = _next_best(scores, choice)
    in_words = _describer(syntax, model.spec.columns, items.columns[rows[0]])
    evidence = weigh(model, items, rows[0], choice, rival, in_words)
    difference = lead(model, scores[[choice]], scores[[rival]])
    define = partial(describe_role, syntax.string(int(predicate.rolesets[0])))
    return Explanation.of(text, argument.label, names[rival], difference, evidence, define)


def explain_roleset(
    labeller: RoleLabeller, syntax: Syntax, word: int, roleset: str, text: str
) -> Explanation:
    rolesets, inventory = labeller.rolesets, labeller.inventory
    kind = labeller.finder.lattice(syntax.columns).scores[[word], 1:].argmax(axis=1) + 1
    choices, items = rolesets.extract_features(
        syntax, np.array([word], np.int32), kind.astype(np.int32)
    )
    names = np.array(
        [rolesets.name(place, kind[0], inventory) for place in choices[0] if place >= 0], str
    )
    scores = rolesets.score(choices, items, inventory)[0, : len(names)]
    # Two of the corpus's rolesets may be one in the frame files.
    own, others = (
        np.flatnonzero(np.isfinite(scores) & is_it)
        for is_it in (names == roleset, names != roleset)
    )
    if not (len(own) and len(others)):
        return Explanation.of(text, roleset, None, define=_definition)
    choice, rival = (int(places[scores[places].argmax()]) for places in (own, others))
    in_words = _describer(syntax, rolesets.model.spec.columns, items.columns[0])
    evidence = weigh(rolesets.model, items, 0, choice, rival, in_words)
    difference = lead(rolesets.model, scores[[choice]], scores[[rival]])
    return Explanation.of(text, roleset, str(names[rival]), difference, evidence, _definition)


def _next_best(scores: Floats, choice: int) -> int:
    others = np.delete(np.arange(len(scores)), choice)
    return int(others[scores[others].argmax()])


def _definition(roleset: str) -> str | None:
    entry = define_roleset(roleset)
    return entry and entry.definition


def _relations(bits: int) -> str:
    return ", ".join(name for bit, name in enumerate(RELATIONS) if bits >> bit & 1) or "none"


def _path(code: int) -> str:
    steps = []
    while code:
        code, step = divmod(code, PATH_BASE)
        steps.append(RELATIONS[step - 1])
    return (
        f"it is found by going up through {', '.join(steps[::-1])}"
        if steps
        else "it is found at the predicate"
    )


def _describer(syntax: Syntax, columns: tuple[str, ...], row: Hashes) -> Describe:
    spellings: dict[int, str] = {}
    for word, own in enumerate(syntax.words.columns):
        text = syntax.text(word).lower()
        spellings |= {int(own[COLUMN["suffix3"]]): text[-3:], int(own[COLUMN["word"]]): text}

    def in_words(column: str, _: int) -> str:
        value = int(row[columns.index(column)])
        if column in TEXTS:
            shown = f'"{spellings.get(value) or syntax.string(value)}"' if value else "absent"
            return f"{TEXTS[column]} is {shown}"
        if column in NAMED_RELATIONS:
            return (
                f"{NAMED_RELATIONS[column]} is {RELATIONS[value % PATH_BASE] if value else 'none'}"
            )
        size = f"{value} or more" if value > 3 else value
        return {
            "entry": lambda: "this verb",
            "verb_class": lambda: "the roleset is in this VerbNet class",
            "verb_roles": lambda: "the roleset has these kinds of role",
            "voice": lambda: f"the predicate {VOICES[value]}",
            "complements": lambda: f"the predicate's complements are: {_relations(value)}",
            "children": lambda: f"its dependents are: {_relations(value)}",
            "side": lambda: f"it {'follows' if value else 'precedes'} the predicate",
            "distance": lambda: f"its distance from the predicate is {size}",
            "length": lambda: f"its length is {size}",
            "origin": lambda: f"it is {ORIGINS[value]}",
            "path": lambda: _path(value),
            "gap": lambda: (
                f"the clause it is found in has: {_relations(value >> 8)}"
                + (", with a nearer subject" if value & 255 else "")
            ),
            "verbs_between": lambda: f"{value} verbs stand between",
        }[column]()

    return in_words
