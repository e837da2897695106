"""The labels in the events' span group.

Each event is a span labelled V, with its roleset as `kb_id` and its status as `id`, and then its
parts. A participant's label is its role, its `kb_id` its name and its `id` its type.
"""

FACT, NEGATED, PLANNED, POSSIBLE, ASKED = STATUSES = (
    "fact",
    "negated",
    "planned",
    "possible",
    "asked",
)
# A source is a participant. A date's `kb_id` is ISO. An amount's is its value; its `id`, the unit.
SOURCE, DATE, AMOUNT = "SOURCE", "DATE", "AMOUNT"
# The predicate of the event that holds this one, and the light verb that goes with a noun.
PARENT, LIGHT_VERB = "PARENT", "LIGHT_VERB"
