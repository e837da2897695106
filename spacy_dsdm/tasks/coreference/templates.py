"""The ranker's templates, over candidates.PAIR_COLUMNS."""

_ANY_KIND = (
    "b_kind", "link", "b_kind sentences", "rank", "b_role", "b_role sentences", "subject_rank",
    "b_kind a_determiner a_shape", "b_kind rivals", "b_kind a_place", "salience b_kind", "quotes",
    "distance", "same_verb b_role a_role", "a_category b_category", "a_label b_label link",
    "link a_shape b_kind", "link sentences", "link a_category b_category", "b_determiner b_kind",
    "b_shape b_kind", "b_role b_clause", "b_kind a_noun", "subject_rank sentences b_kind",
    "link rank", "link a_category subject_rank", "b_role a_role sentences",
    "b_place b_role salience", "link b_role a_role", "b_role b_clause a_clause sentences",
    "b_role rank distance",
)  # fmt: skip
# Each of these is also learned apart for each pronoun and case.
_BY_PRONOUN = (
    "b_kind", "b_category b_kind", "b_number b_category", "link", "b_role sentences", "rank",
    "b_kind a_role", "b_role a_role", "b_label", "b_kind sentences", "b_class", "distance",
    "b_kind a_clause a_role", "subject_rank", "b_category link", "b_determiner b_role",
)  # fmt: skip
# A job's gender is a stereotype, so the antecedent's noun never meets the pronoun.
_LEXICAL = (
    "a_class a_verb b_kind",
    "a_class a_next b_kind",
    "a_kind b_verb b_role",
    "a_kind a_verb b_category",
)
TEMPLATES = (
    *(f"a_kind {template}" for template in _ANY_KIND),
    *(f"a_class {template}" for template in _BY_PRONOUN),
    *_LEXICAL,
)
