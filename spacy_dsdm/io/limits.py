"""The limits on input, for texts and corpora alike. The manual states them."""

# What is held whole: a corpus file, or the files of one tar archive of corpora.
MAX_FILE_BYTES = 1 << 30
# A mail, or a file of HTML or Markdown, whose parser takes many times its size.
MAX_PAGE_BYTES = 1 << 26
# Elements inside one another. The HTML standard's parsing takes the square of this.
MAX_HTML_DEPTH = 5000
# Kinds of <font>, <b> and the like that are never closed: each is copied into every later block.
MAX_OPEN_STYLES = 300
# Quotations inside one another in Markdown. A list counts twice.
MAX_MARKDOWN_DEPTH = 200
# What reading one workbook may take. A sheet's empty cells count too.
MAX_WORKBOOK_MEMORY = 1 << 32
# One text, CSV row or JSON value, in characters.
MAX_TEXT_LENGTH = 10_000_000
# A line of a corpus that has a token or a tree on each.
MAX_LINE_LENGTH = 1_000_000
# The lines above a header or the first sentence.
MAX_TITLE_LINES = 5
