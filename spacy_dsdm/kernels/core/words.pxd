# A word's feature columns. Those before N_SPELLING_COLUMNS follow from the word's spelling alone.
cdef enum:
    ORTH = 0
    FLAGS = 1
    WORD = 2
    SHAPE = 3
    SUFFIX = 4
    PREFIX = 9
    TAIL = 13
    N_SPELLING_COLUMNS = 14
    CASING = 14
    JOINT = 15
    TAG = 16
    USUAL_TAG = 19
    TEXT_FLAGS = 22  # Follows from the spelling too, but saved models know columns by place.
    VERB_BEFORE = 23
    VERB_AFTER = 24
    AGREEING = 25
    FRONTED = 26
    N_COLUMNS = 27

# Bits of the FLAGS column. The word's length in characters is stored above them.
cdef enum:
    SPACE = 1
    LINE_BREAK = 2
    BLANK_LINE = 4
    TERMINAL = 8
    FULL_STOP = 16
    ELLIPSIS = 32
    CLOSER = 64
    QUOTE = 128
    COMMA = 256
    BULLET = 512
    HYPHEN = 1024
    ABBREVIATION = 2048
    STARTS_UPPER = 8192
    STARTS_LOWER = 16384
    STARTS_DIGIT = 32768
    HAS_LOWER = 65536
    LENGTH_SHIFT = 20

# Bits of the TEXT_FLAGS column, which lexeme_flags.py sets.
cdef enum:
    NEVER_LAST = 1
    SHORTENED = 2
    BEFORE_NUMBER = 4
    NAMES_LETTER = 8
    BEGINS = 16
    LETTER = 32
    SMALL_LETTER = 64
    EMOJI = 128
    EMPHASIS = 256
    HASH = 512
    OPENS_NOTE = 1024
    IN_NOTE = 2048
    CLOSES_NOTE = 4096
    HIDES_STOP = 8192
    GRAPHIC = 16384
    BROKEN = 32768
    NOTED = 65536
    JOINS_WORDS = 131072
    UNCLEAN = 262144        # the engine reads the token's clean spelling in its place
    SOFTLY_BROKEN = 524288  # and sets this if the token ends with a soft hyphen
    REPLY_MARK = 1048576    # a ">" that begins a line, which sentences.pyx finds
