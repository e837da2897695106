"""The limits on input, for texts and corpora alike. The manual states them."""

# What is held whole: a corpus file, or the files of one tar archive of corpora.
MAX_FILE_BYTES = 1 << 30
# A file of HTML or Markdown, whose parser takes many times its size.
MAX_PAGE_BYTES = 1 << 26
# One text, CSV row or JSON value, in characters.
MAX_TEXT_LENGTH = 10_000_000
# A line of a corpus that has a token or a tree on each.
MAX_LINE_LENGTH = 1_000_000
# The lines above a header or the first sentence.
MAX_TITLE_LINES = 5
