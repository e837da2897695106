"""Multiword tokens whose words do not spell them, such as "del" for "de" and "el"."""

from spacy.tokens import Doc, Span

# A span group, since a DocBin keeps those. Each span's label is the token as it was written.
MULTIWORD_KEY = "multiword_tokens"
ATTRIBUTES = ["TAG", "POS", "LEMMA", "MORPH", "HEAD", "DEP", "ENT_IOB", "ENT_TYPE"]


def as_written(gold: Doc) -> Doc:
    """The same annotation over the real text: each token's letters are shared among its words.

    So "del" becomes "de" and "l", and a pipeline that leaves it whole has found neither word.
    """
    if not gold.spans.get(MULTIWORD_KEY):
        return gold
    words, spaces = [token.text for token in gold], [bool(token.whitespace_) for token in gold]
    for span in gold.spans[MULTIWORD_KEY]:
        rest = span.label_
        for i in range(span.start, span.end):
            n_later = span.end - i - 1
            length = max(1, min(len(words[i]), len(rest) - n_later)) if n_later else len(rest)
            # A word that is left without letters, as in Portuguese "à", becomes the space after.
            words[i], rest = rest[:length] or " ", rest[length:]
            spaces[i] = spaces[i] and not n_later and words[i] != " "
    doc = Doc(gold.vocab, words, spaces)
    for attributes in (ATTRIBUTES, ["SENT_START"]):
        doc.from_array(attributes, gold.to_array(attributes))
    for key in gold.spans.keys() - {MULTIWORD_KEY}:
        doc.spans[key] = [
            Span(doc, span.start, span.end, span.label, kb_id=span.kb_id, span_id=span.id)
            for span in gold.spans[key]
        ]
    return doc
