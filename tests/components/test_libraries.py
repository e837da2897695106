"""Libraries that were written for spaCy's own English pipelines."""

import pytest

import spacy_dsdm


def test_textacy_finds_triples_in_spacys_scheme():
    textacy = pytest.importorskip("textacy", reason="needs textacy")
    nlp = spacy_dsdm.load(scheme="spacy", enable=["tagger", "parser"])
    doc = nlp("She sold the boat to a neighbour. The nets were mended by Ann Lee.")
    triples = textacy.extract.subject_verb_object_triples(doc)
    assert [[" ".join(map(str, part)) for part in triple] for triple in triples] == [
        ["She", "sold", "boat"],
        ["nets", "were mended", "Ann Lee"],
    ]


@pytest.mark.parametrize("components", ["chunker", "parser", ()])
def test_pytextrank_ranks_phrases(components):
    pytest.importorskip("pytextrank", reason="needs pytextrank")
    nlp = spacy_dsdm.load(enable=components)
    nlp.add_pipe("textrank")
    doc = nlp("Fishing boats crowd the harbour. Storms damage fishing boats. Crews repair nets.")
    ranks = {phrase.text.lower(): phrase.rank for phrase in doc._.phrases}
    assert ranks["fishing boats"] > ranks["the harbour"] > 0
