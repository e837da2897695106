import pytest
from spacy.tokens import Doc

from spacy_dsdm import CorpusError
from spacy_dsdm.io.corpora.docbin import write_docbin
from spacy_dsdm.io.corpora.formats import iter_corpus


def test_a_file_is_read_only_when_its_docs_are_wanted(tmp_path, vocab):
    write_docbin([Doc(vocab, ["Owls"], [False])], tmp_path / "a.spacy")
    (tmp_path / "b.spacy").write_bytes(b"damaged")
    docs = iter_corpus(tmp_path, vocab)
    assert next(docs).text == "Owls"
    with pytest.raises(CorpusError, match=r"b\.spacy"):
        next(docs)
