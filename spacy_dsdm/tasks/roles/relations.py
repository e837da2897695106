"""The two dependency schemes, and how each one's labels become the shared relations."""

from collections.abc import Callable

import numpy as np

from ...errors import DsdmError
from ...kernels.roles.clauses import RELATIONS
from ...models.labels import Labels
from ...models.sequences import Classes, Hashes, is_full

# Each relation: its labels in both schemes, in Universal Dependencies alone, and in spaCy's alone.
# kernels/roles/clauses.pyx resolves the last three, and refines the others by the tree's shape.
LABELS = {
    "root": ("ROOT root", "", ""),
    "subject": ("nsubj csubj", "", "nsubjpass csubjpass"),
    "object": ("", "obj", "dobj"),
    "indirect": ("", "iobj", "dative"),
    "predicative": ("", "", "attr acomp oprd"),
    "complement": ("ccomp", "", ""),
    "open": ("xcomp", "", ""),
    "oblique": ("", "obl", ""),
    "bare": ("", "obl:unmarked obl:tmod obl:npmod nmod:unmarked nmod:tmod nmod:npmod", "npadvmod"),
    "adverb": ("advmod", "", "neg quantmod"),
    "adverbial": ("advcl", "", ""),
    "participial": ("acl", "", ""),
    "relative": ("", "acl:relcl advcl:relcl", "relcl"),
    "auxiliary": ("aux", "", ""),
    "passive": ("", "aux:pass", "auxpass"),
    "marker": ("mark", "", "complm"),
    "case": ("case", "", ""),
    "particle": ("", "compound:prt", "prt"),
    "conjunct": ("conj", "", ""),
    "conjunction": ("cc", "", ""),
    "punctuation": ("punct", "", "hyph"),
    "determiner": ("det", "cc:preconj clf", "predet preconj"),
    "adjective": ("amod", "", ""),
    "compound": ("compound nummod", "flat fixed goeswith nmod:desc", ""),
    "possessor": ("", "nmod:poss", "poss"),
    "apposition": ("appos", "", ""),
    "expletive": ("expl", "", ""),
    "discourse": ("", "discourse vocative", "intj"),
    "aside": ("parataxis", "list", ""),
    "other": ("dep", "orphan reparandum dislocated", "meta"),
    "copula": ("", "cop", ""),
    "prepositional": ("", "", "pobj pcomp"),
    "nominal": ("nmod", "", "prep agent"),
}
UNIVERSAL, SPACY = 1, 2
# Each label's relation, and a bit for each scheme that has it.
MEANINGS = {
    label: (RELATIONS.index(relation), schemes)
    for relation, groups in LABELS.items()
    for labels, schemes in zip(groups, (UNIVERSAL | SPACY, UNIVERSAL, SPACY), strict=True)
    for label in labels.split()
}
COMMON_SUBTYPES = ("nsubj:pass", "nsubj:outer", "obl:agent", "det:predet")
KNOWN = Labels([*MEANINGS, *COMMON_SUBTYPES])


def _meaning(label: str) -> tuple[int, int]:
    """Only Universal Dependencies has subtypes, and a treebank may add its own."""
    if label in MEANINGS:
        return MEANINGS[label]
    relation, schemes = MEANINGS.get(label.partition(":")[0], (0, 0))
    return relation, schemes & UNIVERSAL


KNOWN_MEANINGS = np.array([(0, 0), *map(_meaning, KNOWN.names)], np.int32)


def read_relations(deps: Hashes, texts: Classes, string: Callable[[int], str]) -> Classes:
    """Each word's relation. `texts` says where each text starts: it must keep to one scheme."""
    rows = KNOWN.index.rows(deps)
    meanings = KNOWN_MEANINGS.take(rows, axis=0)
    if not is_full(rows):
        for dep in np.unique(deps[rows == 0]).tolist():
            meanings[deps == dep] = _meaning(string(dep))
    starts = texts[texts < len(deps)]
    fits = np.bitwise_and.reduceat(meanings[:, 1], starts) if len(starts) else starts
    if not is_full(fits):
        text = int(fits.argmin())
        own = deps[starts[text] : starts[text + 1] if text + 1 < len(starts) else None]
        raise _unknown_scheme(sorted(map(string, np.unique(own).tolist())))
    return meanings[:, 0]


def _unknown_scheme(labels: list[str]) -> DsdmError:
    foreign = [label for label in labels if not _meaning(label)[1]]
    mixed = [label for label in labels if _meaning(label)[1] != UNIVERSAL | SPACY]
    return DsdmError(
        "Roles need a parse in Universal Dependencies 2 or in spaCy's English scheme, but this "
        f"Doc's is in neither: it has the labels {', '.join((foreign or mixed)[:8])}. Remove the "
        "parser that wrote them, or put dsdm_parser with `overwrite` before this component."
    )
