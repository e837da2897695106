"""The grammar of whether something happened: English's closed classes of words."""

NEGATORS = frozenset("not n't nt never neither nor".split())
NEGATIVE_DETERMINERS = frozenset(("no", "neither"))
NEGATIVE_PRONOUNS = frozenset("nobody nothing none noone neither".split())
# "Not only did it rain" denies nothing.
AFTER_EMPTY_NOT = frozenset(("only", "just", "merely"))
FUTURE_MODALS = frozenset("will shall 'll wo sha".split())
# Even with "not", these leave the matter open.
DOUBTING_MODALS = frozenset("may might should ought must".split())
CONDITIONAL_MODALS = frozenset(("would", "'d"))
DOUBTING_ADVERBS = frozenset(
    "maybe perhaps possibly probably potentially hopefully conceivably".split()
)
CONDITIONS = frozenset("if unless whether provided providing lest assuming".split())
ABSENCES = frozenset(("without", "instead", "rather"))
TIME_MARKERS = frozenset("when whenever after before once until till while as".split())
