cdef enum:
    # Parts of speech.
    NOUN = 0
    VERB = 1
    ADJECTIVE = 2
    ADVERB = 3
    OTHER = 4
    # A word's flags.
    HYPHEN = 1
    PARTICLE = 2
    AUXILIARY = 4
    PROPER = 8
