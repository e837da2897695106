"""Converts English trees from Universal Dependencies to the scheme of spaCy's pipelines.

There, prepositions and copulas head their phrases, a name's last word heads it, and each conjunct
depends on the one before. Every step acts on all the words at once.
"""

import numpy as np
from spacy.strings import get_string_id

from ...models.labels import Labels
from ...models.sequences import Classes, Hashes, Sequences
from ..schemes import ENGLISH_SUBTYPES, SPACY, UNIVERSAL, without_subtype
from ..tree_editing import NONE, TreeEditor

SPACY_LABELS = Labels(sorted(SPACY))
LABELS = Labels(sorted(SPACY | UNIVERSAL | ENGLISH_SUBTYPES))
# What the labels that are left at the end become. Any other loses its subtype.
RENAMED = {
    "relcl": "acl:relcl advcl:relcl",
    "auxpass": "aux:pass",
    "aux": "cop",
    "preconj": "cc:preconj",
    "prt": "compound:prt",
    "csubjpass": "csubj:pass",
    "nsubjpass": "nsubj:pass",
    "predet": "det:predet",
    "poss": "nmod:poss",
    "dobj": "obj",
    "dative": "iobj",
    "intj": "discourse",
    "appos": "list",
    "compound": "flat flat:foreign flat:name goeswith nmod:desc",
    "npadvmod": "obl obl:agent obl:npmod obl:tmod obl:unmarked nmod:npmod nmod:tmod "
    "nmod:unmarked vocative",
    "advmod": "fixed",
    "dep": "clf dislocated orphan reparandum root",
}
NEW_NAMES = {old: new for new, olds in RENAMED.items() for old in olds.split()}
FINAL_NAMES = [NEW_NAMES.get(name, without_subtype(name)) for name in LABELS.names]
FINAL_IDS = np.array(list(map(get_string_id, FINAL_NAMES)), np.uint64)

VERBS = "VB VBD VBG VBN VBP VBZ MD"
NAMES = "NNP NNPS"
NOUNS = f"NN NNS {NAMES}"
ADJECTIVES = "JJ JJR JJS"
ADVERBS = "RB RBR RBS WRB"
SUBJECTS = "nsubj nsubj:pass nsubj:outer csubj csubj:pass csubj:outer"
BARE = "obl:npmod obl:tmod obl:unmarked nmod:npmod nmod:tmod nmod:unmarked"
NAME_PARTS = "flat flat:foreign flat:name goeswith"
NEGATIONS = "not n't nt never"
MONTHS = (
    "january february march april may june july august september october november december "
    "jan. feb. aug. sept. oct. nov. dec."
)
# What follows these is one clause, "want [him to go]". Other verbs keep their objects.
CLAUSE_VERBS = (
    "allow allows allowed allowing cause causes caused causing consider considers considered "
    "expect expects expected find finds found get gets got hear heard help helps helped helping "
    "let lets letting like make makes made making need needs see sees saw seen want wants wanted "
    "watch watched"
)
CHANGING_VERBS = "become becomes became becoming remain remains remained remaining"
# An infinitive after one of these says what it is. After other nouns it is a relative clause.
NOUNS_OF_INTENT = (
    "ability agreement attempt attempts authority bid chance decision desire effort efforts "
    "failure intention move need obligation opportunity order permission plan plans power "
    "pressure proposal refusal request right willingness"
)


def to_spacy_scheme(words: Sequences, heads: Classes, deps: Hashes) -> tuple[Classes, Hashes]:
    """From words with Penn tags, and their labels' string ids. An unknown label becomes `dep`."""
    labels = LABELS.classes(deps)
    labels[labels < 0] = LABELS.names.index("dep")
    forest = TreeEditor(words, heads, labels, LABELS)
    convert(forest)
    return forest.heads.astype(np.int32), FINAL_IDS[forest.labels]


def convert(forest: TreeEditor) -> None:
    _move_punctuation(forest)
    _turn_names(forest)
    _turn_amounts(forest)
    _raise_copulas(forest)
    _turn_expressions(forest)
    _raise_prepositions(forest)
    _settle_complements(forest)
    _chain_conjuncts(forest)
    _turn_run_ons(forest)
    _settle_modifiers(forest)


def _move_punctuation(f: TreeEditor) -> None:
    """What sets a phrase off belongs to that phrase's head. A stop goes with the last clause."""
    punct = f.labelled("punct")
    is_outermost = np.where(
        f.before, f.words == f.of_head(f.first(f.before)), f.words == f.of_head(f.last(f.after))
    )
    clauses = f.labelled("conj") & f.has(f.labelled(SUBJECTS))
    stops = punct & is_outermost & f.tagged(".") & f.after
    separators = f.tagged(", : HYPH SYM") | f.tagged("-LRB- -RRB-") & f.of_head(f.labelled("appos"))
    f.lift(punct & is_outermost & separators & ~f.of_head(f.labelled("conj")))
    f.lower(stops, f.of_head(f.last(clauses)))


def _turn_names(f: TreeEditor) -> None:
    f.relabel(f.labelled(NAME_PARTS) & f.tagged("CD"), "nummod")
    everything = np.ones(len(f.words), bool)
    # Twice, for a name that is part of a name.
    for _ in range(2):
        f.promote(f.last(f.labelled(NAME_PARTS) & f.after), everything, "compound")
    # In "5 May 2007", the month is the head.
    months = f.spelt(MONTHS) & f.labelled(f"{BARE} compound nmod") & f.of_head(f.tagged("CD"))
    f.promote(f.first(months), everything, "nummod")


def _turn_amounts(f: TreeEditor) -> None:
    number = f.tagged("CD")
    amounts = f.labelled("nummod compound") & number & f.after & f.of_head(f.tagged("$"))
    signs = f.promote(f.last(amounts), np.ones(len(number), bool), "nmod")
    f.relabel(signs & f.of_head(f.has(f.labelled("compound"))), "quantmod")


def _raise_copulas(f: TreeEditor) -> None:
    verb, adjective, adverb = f.tagged(VERBS), f.tagged(ADJECTIVES), f.tagged(ADVERBS)
    is_copula = f.labelled("cop")
    copulas = f.last(is_copula)
    copula = f.of_head(copulas)
    is_clause = verb | f.has(f.labelled("nsubj:outer csubj:outer")) & f.has(f.labelled("mark"))
    is_beyond = (f.words < copula) == (copula < f.heads)
    is_between = ~is_beyond & ((f.words < f.heads) == (copula < f.heads))
    has_subject = f.has(f.labelled(SUBJECTS))
    grades = f.of_head(adjective | adverb) & ~f.spelt(
        "also still always often now already currently just actually probably then however"
    )
    of_clause = (
        f.labelled(f"{SUBJECTS} expl aux advcl advcl:relcl parataxis discourse vocative")
        | f.labelled("obl obl:agent ccomp") & ~f.of_head(adjective)
        | f.labelled(BARE) & f.after
        | f.labelled("conj") & (verb | has_subject | (copulas != NONE))
        | f.labelled("advmod") & (~is_between | ~grades | f.spelt(NEGATIONS))
    )
    # Once a later child has gone, so must those beyond it, or their arcs would cross.
    first_gone = f.of_head(f.first(of_clause & f.after & ~is_beyond))
    is_further = (first_gone != NONE) & (f.words > first_gone)
    is_last_stop = f.labelled("punct") & (f.words == f.of_head(f.last(f.after)))
    followers = is_beyond | is_last_stop | ~f.of_head(is_clause) & (of_clause | is_further)
    predicates = f.promote(copulas, followers, "attr")
    f.relabel(predicates & (adjective | f.tagged("VBN")), "acomp")
    f.relabel(predicates & (adverb | f.tagged("RP")), "advmod")
    f.relabel(predicates & is_clause, "xcomp")
    f.relabel(predicates & is_clause & f.has(f.labelled(SUBJECTS)), "ccomp")
    f.relabel(predicates & f.has(f.labelled("case") & f.before), "obl")


def _turn_expressions(f: TreeEditor) -> None:
    """Fixed expressions. Those that are prepositions wait for their objects."""
    fixed = f.labelled("fixed")
    bounds_number = f.labelled("advmod") & f.of_head(f.tagged("CD")) & ~f.spelt("at")
    lifted = f.lift(fixed & f.of_head(bounds_number))
    f.relabel(lifted | bounds_number & f.spelt("over under around up"), "quantmod")
    f.relabel(bounds_number & f.spelt("more less fewer"), "amod")
    is_led = f.spelt("such rather instead as at") & ~f.has(fixed & f.spelt("if though to for"))
    everything = np.ones(len(fixed), bool)
    turned = f.promote(f.last(fixed & ~lifted & f.of_head(is_led)), everything, "advmod")
    f.relabel(turned & f.spelt("such"), "amod")
    f.relabel(
        f.lift(f.labelled("fixed") & f.of_head(f.labelled("mark") & f.spelt("so as"))), "mark"
    )
    f.relabel(f.labelled("fixed") & f.of_head(f.spelt("in of") & f.labelled("advmod mark")), "pobj")


def _raise_prepositions(f: TreeEditor) -> None:
    verb, mark = f.tagged(VERBS), f.labelled("mark")
    is_gerund = f.tagged("VBG") | f.has(f.labelled("aux aux:pass") & f.tagged("VBG"))
    opens_gerund = (
        mark
        & f.of_head(is_gerund & ~f.has(f.labelled(SUBJECTS)))
        & ~f.spelt("while when if though although that whilst")
    )
    is_question = f.has(f.tagged("WRB WP") | f.spelt("whether"))
    opens_question = mark & f.of_head(is_question) & f.spelt("of about on in for with over")
    at_least = f.labelled("case") & f.spelt("at") & f.of_head(f.spelt("least most all best"))
    f.relabel(at_least | f.has(at_least) & f.labelled("obl nmod"), "advmod")
    marker = f.tagged("POS") | f.spelt("'s '")
    prepositions = f.labelled("case") & ~marker | (opens_gerund | opens_question) & f.before
    f.relabel(mark & f.tagged("TO") & ~prepositions, "aux")
    has_own = f.has(prepositions)
    # Twice, for "from under the bridge".
    for _ in range(2):
        heirs = f.first(prepositions)
        heir = f.of_head(heirs)
        is_outside = (f.words < heir) & (heir < f.heads)
        is_parallel = f.labelled("conj") & has_own
        objects = f.promote(heirs, is_outside | is_parallel, "pobj")
        raised = f.has(objects) & prepositions
        prepositions &= ~raised
        f.relabel(objects & (verb | f.tagged(ADVERBS)), "pcomp")
        f.relabel(raised & f.labelled("obl:agent"), "agent")
        f.relabel(raised & ~f.labelled("agent conj"), "prep")
    # "According to X" is two prepositions, but "because of X" is one.
    is_second = f.labelled("fixed") & f.of_head(f.labelled("prep"))
    f.relabel(is_second, "pcomp")
    is_second &= ~f.of_head(f.spelt("because due"))
    f.relabel(is_second, "prep")
    objects = f.labelled("pobj pcomp") & (f.words > f.of_head(f.last(is_second)))
    f.lower(objects, f.of_head(f.last(is_second)))
    f.relabel(f.labelled("obl nmod") & f.tagged("IN TO RP"), "prep")


def _settle_complements(f: TreeEditor) -> None:
    verb, adjective = f.tagged(VERBS), f.tagged(ADJECTIVES)
    there = f.labelled("expl") & f.spelt("there")
    f.relabel(f.labelled("nsubj") & f.after & f.of_head(f.has(there)), "attr")
    has_subject = f.has(f.labelled(SUBJECTS))
    postponed = f.labelled("csubj csubj:pass") & f.after
    f.relabel(f.labelled("expl") & ~there, "nsubj")
    f.relabel(f.labelled("nsubj") & f.of_head(f.has(f.labelled("aux:pass"))), "nsubj:pass")
    f.relabel(postponed, "xcomp")
    f.relabel(postponed & has_subject, "ccomp")
    f.relabel(f.labelled("iobj") & ~f.of_head(f.has(f.labelled("obj"))), "obj")
    is_open = f.labelled("xcomp")
    clauses = f.first(is_open & ~has_subject & f.after & f.of_head(f.spelt(CLAUSE_VERBS)))
    is_shared = f.labelled("obj") & f.after & (f.words < f.of_head(clauses))
    subjects = f.lower(is_shared, f.of_head(clauses))
    f.relabel(subjects, "nsubj")
    f.relabel(subjects & f.of_head(f.has(f.labelled("aux:pass"))), "nsubj:pass")
    f.relabel(f.has(subjects), "ccomp")
    predicatives = f.labelled("xcomp") & ~verb
    is_passive = f.tagged("VBN") & ~f.spelt(CHANGING_VERBS)
    is_linked = predicatives & ~f.of_head(f.has(f.labelled("obj")) | is_passive)
    f.relabel(predicatives, "oprd")
    f.relabel(is_linked, "attr")
    f.relabel(is_linked & adjective, "acomp")
    infinitive = f.has(f.labelled("aux") & f.tagged("TO"))
    f.relabel(f.labelled("advcl") & infinitive & f.of_head(adjective), "xcomp")
    f.relabel(f.labelled("acl") & infinitive & ~f.of_head(f.spelt(NOUNS_OF_INTENT)), "relcl")


def _chain_conjuncts(f: TreeEditor) -> None:
    conjuncts = f.labelled("conj") & f.after
    links = f.lift(f.labelled("cc punct") & f.before & f.of_head(conjuncts))
    f.lower(conjuncts | links, f.previous(conjuncts | links, conjuncts))


def _turn_run_ons(f: TreeEditor) -> None:
    """Of two clauses side by side, the later heads the sentence."""
    is_clause = f.has(f.labelled(SUBJECTS)) & ~f.has(f.tagged("-LRB-"))
    is_main = is_clause & (f.heads == f.words)
    is_last = f.words == f.of_head(f.last(~f.labelled("punct")))
    later = f.labelled("parataxis") & f.after & is_clause & is_last & f.of_head(is_main)
    last_own = f.of_head(f.last(~f.labelled("punct") & ~later))
    f.promote(f.first(later), f.after & (f.words > last_own), "ccomp")


def _settle_modifiers(f: TreeEditor) -> None:
    noun, name, number = f.tagged(NOUNS), f.tagged(NAMES), f.tagged("CD")
    f.relabel(f.labelled("advmod") & f.spelt(NEGATIONS), "neg")
    f.relabel(f.labelled("amod") & name, "compound")
    compounds = f.labelled("compound")
    f.relabel(compounds & f.tagged(f"{ADJECTIVES} VBG VBN"), "amod")
    f.relabel(compounds & number & ~f.of_head(number), "nummod")
    f.relabel(compounds & noun & f.of_head(f.tagged(f"{ADJECTIVES} VBG VBN")), "npadvmod")
    f.relabel(f.labelled(f"{BARE} appos") & number & f.of_head(f.spelt(MONTHS)), "nummod")
    f.relabel(f.labelled("nmod:unmarked nmod") & name & f.after & f.of_head(name), "appos")
