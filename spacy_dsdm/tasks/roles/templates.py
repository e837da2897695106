"""The role models' feature templates, over the columns of kernels/roles/features.pyx."""

PREDICATE_TEMPLATES = (
    "tag", "lemma", "word tag", "tag relation", "lemma relation", "tag children",
    "lemma complements", "suffix3 tag", "previous tag", "tag next", "lemma next", "lemma next_tag",
    "previous word", "previous_tag tag next_tag", "lemma head_tag relation", "lemma object_tag",
    "lemma marker", "lemma next_tag tag[2]", "lemma preposition",
)  # fmt: skip
# A class is a place in the lemma's own list, so `entry` is in every template.
ROLESET_TEMPLATES = tuple(
    f"entry {columns}".strip()
    for columns in (
        "", "word", "relation", "children", "complements", "complements voice", "subject", "object",
        "object_tag", "preposition", "preposition complements", "head", "marker", "auxiliary",
        "previous", "next", "next_tag", "previous_tag", "next next_tag", "next second_next",
        "second_next",
    )
)  # fmt: skip
ARGUMENT_TEMPLATES = (
    "origin path relation side", "origin path relation side voice verb_tag",
    "origin path relation gap side", "origin path relation side complements",
    "origin path relation marker", "origin path relation tag", "origin relation children",
    "origin path relation ancestor", "origin path relation verb_marker gap", "origin path word",
    "origin path relation verb_relation verb_marker", "origin relation parent_relation",
    "origin path relation next_relation previous_relation", "origin relation next_marker",
    "origin marker parent", "origin side distance verbs_between", "origin length relation",
    "origin relation verb", "roleset side", "roleset relation side voice", "roleset marker",
    "roleset first", "roleset relation complements", "roleset tag side", "roleset lemma",
    "verb relation side", "verb marker tag", "verb side voice path", "lemma", "lemma marker",
    "lemma relation side", "suffix3 tag", "marker tag", "marker side", "first", "first last_tag",
    "last", "first_tag last_tag side", "first_tag before_tag side", "before first_tag",
    "last_tag after_tag side", "after side origin", "before origin side", "first_tag tag relation",
    "side distance first_tag voice", "relation side previous_relation verb",
    "marker next_marker relation", "first after_tag distance",
    # A relative clause's noun has a relation of its own, which says nothing of its role.
    "origin path side", "origin path verb_opener complements voice",
    "origin path verb_subject voice", "origin path after verb_tag voice",
    "origin path roleset voice complements", "origin path tag before_tag",
    "origin path side distance verb_opener", "relation side verb_opener first_tag voice",
    "verb_class relation side voice", "verb_class marker", "verb_roles marker",
    "verb_roles path relation side voice", "verb_roles origin path complements voice",
)  # fmt: skip
