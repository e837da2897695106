import pytest
from helpers import ROOT
from spacy.tokens import Doc

from spacy_dsdm import CorpusError
from spacy_dsdm.doc.docbins import write_docbin
from spacy_dsdm.formats.corpora.formats import FORMATS, iter_corpus


def test_a_file_is_read_only_when_its_docs_are_wanted(tmp_path, vocab):
    write_docbin([Doc(vocab, ["Owls"], [False])], tmp_path / "a.spacy")
    (tmp_path / "b.spacy").write_bytes(b"damaged")
    docs = iter_corpus(tmp_path, vocab)
    assert next(docs).text == "Owls"
    with pytest.raises(CorpusError, match=r"b\.spacy"):
        next(docs)


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("-  (A0*)\nhunt  (V*)\n-  (A1*\n-  *)\n-  *\n", "CoNLL-2005"),
        ("Owls NNS (S1(S(NP*) * - (A0*)\nhunt VBP (VP*))) * hunt (V*)\n", "CoNLL-2005"),
        ("port\tN\t1-3\tThe port was busy .\tHe drank some port .\n", "Word-in-Context"),
        ("T1\tPER 0 4\tMira\nT2\tLOC 10 20\tPort Ellen\n", "brat"),
        ("Owls/NNS hunt/VBP ./.\nMice/NNS hide/VBP ./.\n", "tagged text"),
        ("Owls|NNS|B-NP hunt|VBP|O .|.|O\n", "tagged text"),
        ("The port was busy\tgood\nIt rained all day\tbad\n", "a text on each line"),
        ("1\tThe port was busy\t4\n2\tIt rained all day\t1\n", "a text on each"),
        ('```json\n[{"text": "Owls"}]\n```', "JSON with a comment"),
        ("Owls hunt.\nWe left.\n", "plain text"),
        ("# Notes\n\nThe **ferry** left.\n\n- a\n", "plain text"),
        ("I saw the owls hunt at night\n", "plain text"),
        ("<html>\n<p>Owls hunt</p>\n</html>\n", "XML or HTML"),
        ("#FORMAT=WebAnno TSV 3.3\n\n#Text=Mira\n1-1\t0-4\tMira\tPER\n", "WebAnno"),
        ("1 Owls owl NNS NNS Owls owl NNS 0 ROOT _\n", "a treebank in a layout of its own"),
        *[
            (f"{one}\tOwls\towl\towl\tNNS\tNNS\t_\t_\t0.0\t0.0\tROOT\n", "saved by a spreadsheet")
            for one in ('"1"', "1.0", "1E+00")
        ],
        ('[{"id": 0, "paragraphs": []}]', "spaCy 2"),
    ],
)
def test_other_files_are_refused_by_what_they_seem_to_be(read, content, kind):
    with pytest.raises(CorpusError, match=rf"corpus\.txt: seems to be .*{kind}"):
        read(content)


def test_a_named_layout_overrules_the_likeness(read):
    (doc,) = read("Owls NNS (S(NP*)\nhunt VBP (VP*))\n", columns="word,tag,_")
    assert [token.tag_ for token in doc] == ["NNS", "VBP"]


def test_every_format_is_in_the_manual():
    manual = (ROOT / "docs" / "formats.md").read_text("utf-8")
    assert [name for name in FORMATS if f"`{name}`" not in manual] == []
