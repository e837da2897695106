"""Damaged input is read, or refused with a DsdmError. DSDM_FUZZ=50 tries 50 times as much."""

import bz2
import gzip
import io
import json
import lzma
import os
import tarfile
import zipfile
from functools import partial
from random import Random

import documents
import pytest
from helpers import SAMPLE
from mutations import mutate, mutate_packed, mutate_weight_bytes, mutate_weight_state
from spacy.tokens import DocBin
from spacy.vocab import Vocab

import spacy_dsdm
from spacy_dsdm import CorpusError, DsdmError
from spacy_dsdm.formats.texts.formats import read_items
from spacy_dsdm.formats.texts.records import Reading
from spacy_dsdm.io.files import list_files
from spacy_dsdm.io.messages import Fault
from spacy_dsdm.tasks.parsing.rule_file import format_rules, parse_rules
from spacy_dsdm.tasks.tagging.word_lists import read_lexicon

pytestmark = pytest.mark.filterwarnings("ignore::spacy_dsdm.CorpusWarning")

EFFORT = int(os.environ.get("DSDM_FUZZ", 1))
TEXT = "The old ferry's crew didn't see 12 owls.\n\nZorbles hunt, and she watched the bank"
COLUMNS = b"""Harbour notes
word pos chunk ner
-DOCSTART- -X- O O

Ann NNP B-NP B-PER
rowed VBD B-VP O
# # B-NP O
2 CD I-NP O

Owls NNS B-NP O
hunt VBP B-VP O
. . O O
"""
CONLLU = """# newdoc id = a
1 Owls owl NOUN NNS Number=Plur 4 nsubj _ _
2-3 don't _ _ _ _ _ _ _ _
2 do do AUX VBP Mood=Ind|Tense=Pres 4 aux _ _
3 n't not PART RB _ 4 advmod _ _
4 swim swim VERB VB VerbForm=Inf 0 root _ SpaceAfter=No
4.1 swim _ _ _ _ _ _ 4:conj _
5 . . PUNCT . _ 4 punct _ _

1 Café café NOUN NN _ 2 compound _ _
2 tables table NOUN NNS _ 0 root _ _
""".replace(" ", "\t").encode()
TREES = b"""( (S (NP-SBJ-1 (NP (DT The) (NN mill) (POS 's)) (NN owner))
  (VP (VBD tried) (S (NP (-NONE- *-1)) (VP (TO to) (VP (VB leave))))) (. .)))
(ROOT (NP (JJ well) (HYPH -) (VBN known) (-LRB- -LRB-) (NNS owls) (CC and) (NNS bats)))
"""
CONLL2012 = b"""#begin document (a/b); part 000
a/b 0 0 Ann NNP (TOP(S(NP*) - - - - (PERSON) (ARG0*) (1)
a/b 0 1 rowed VBD (VP* row 01 - - * (V*) -
a/b 0 2 the DT (NP* - - - - (FAC* (ARG1* -
a/b 0 3 ferry NN *)) - - - - *) *) -
a/b 0 4 . . *)) - - - - * * -

#end document
"""
JSONL = b'{"id": 1, "text": "Caf\\u00e9 \\ud83e\\udd89"}\n{"text": "Owls", "x": [{}, null]}\n'
CSV = b'id,text,stars\r\n1,"Owls, ""and""\r\nbats",5\r\n2,Rain,1\r\n'
HTML = b"""<!DOCTYPE html><meta charset="koi8-r"><![if x]><script>a<b</script><!-- c -->
<p hidden>Caf&eacute; &#x1F989;<br><![CDATA[Owls]]><pre><code>a</code></pre>"""
MARKDOWN = b"---\na: b\n---\n# Owls\n\n- [x] *a* <b>b</b> <http://a.b> [c](d)\n\n|a|\n|-|\n|&lt;|"
MAIL = b"""From: =?utf-8?q?Zo=C3=AB?= <z@example.org>
Date: Tue, 05 Mar 2024 23:30:00 -0800
Content-Type: multipart/mixed; boundary="b"

--b
Content-Type: text/html; charset="koi8-r"; format=flowed
Content-Transfer-Encoding: base64

PHA+T3dscw==
--b
Content-Disposition: attachment; filename*=utf-8''%C3%A9.txt

--b--
"""
WORD = documents.word_from_xml("<w:p><w:r><w:t>Owls</w:t><w:br/></w:r></w:p>")
CHAINS = b"#begin document (d)\nd 0 0 Her _ _ (1|(0)\nd 0 1 son _ _ 1)\nd 0 2 left _ _\n"
SENSES = b'text,target,sense\r\n"The bank, it closed.",bank,firm\nA river bank.,bank,side\n'
RULES = b"""spacy-dsdm rules, version 1
# A note
if
  A label=ROOT
  B tag=NN word="it's" head=A label=obj
  C head=B
then C head=A
"""


def zipped(content):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(zipfile.ZipInfo("é/a.txt"), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def tarred(content):
    packed, member = io.BytesIO(), tarfile.TarInfo("é/a.txt")
    member.size = len(content)
    with tarfile.open(fileobj=packed, mode="w") as archive:
        archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()[:2560]


def mutate_part(random, content):
    """Damage under a zip's checksums."""
    parts = documents.unzipped(content)
    name = random.choice(list(parts))
    return documents.zipped(parts | {name: mutate(random, parts[name])})


def document(name):
    return lambda _: documents.MAKERS[name](TEXT.split("\n\n"))


def docbin(tmp_path):
    docs = []
    for content in (COLUMNS, CONLLU):
        (tmp_path / "source").write_bytes(content)
        docs += spacy_dsdm.read_corpus(tmp_path / "source", Vocab())
    return DocBin(docs=docs).to_bytes()


def corpus(path, **options):
    """A Doc that is read must also be usable."""
    for doc in spacy_dsdm.read_corpus(path, Vocab(), **options):
        spans = [*doc.ents, *(span for group in doc.spans.values() for span in group)]
        repr([(span.text, span.label_) for span in spans])
        repr([(t.text, t.tag_, t.pos_, t.lemma_, t.dep_, t.head, t.morph) for t in doc])


def rules(path):
    found = parse_rules(path.read_text("latin-1"), "rules")
    assert parse_rules(format_rules(found), "again") == found


def texts(path):
    for item in list(read_items(list_files(path), Reading(max_length=1000))):
        if isinstance(item, Fault):
            raise CorpusError(item.message)
        item.text.encode()
        json.dumps(item)


# A file's name; its content, or a function of a folder that makes it; its reader; the damage.
FORMATS = [
    ("columns.txt", COLUMNS, corpus, mutate),
    ("named-columns.txt", COLUMNS, partial(corpus, columns="word,tag,chunk,entity"), mutate),
    ("utf-16.txt", COLUMNS.decode().encode("utf-16"), corpus, mutate),
    ("a.conllu", CONLLU, corpus, mutate),
    ("a.mrg", TREES, corpus, mutate),
    ("a.gold_conll", CONLL2012, corpus, mutate),
    ("a.gz", gzip.compress(COLUMNS, mtime=0), corpus, mutate),
    ("a.bz2", bz2.compress(COLUMNS), corpus, mutate),
    ("a.xz", lzma.compress(COLUMNS), corpus, mutate),
    ("a.zip", zipped(COLUMNS), corpus, mutate),
    ("a.tar", tarred(COLUMNS), corpus, mutate),
    ("a.spacy", docbin, corpus, mutate),
    ("unpacked.spacy", docbin, corpus, mutate_packed),
    ("lexicon.tsv", b"owls\tNNS\towl\nhot dog\tNN\nran VBD run\n", read_lexicon, mutate),
    ("rules.txt", RULES, rules, mutate),
    ("senses.csv", SENSES, corpus, mutate),
    ("texts.txt", TEXT.encode("utf-16"), texts, mutate),
    ("texts.jsonl", JSONL, texts, mutate),
    ("texts.json", b"[\n%s]" % JSONL.replace(b"}\n{", b"},\n{"), texts, mutate),
    ("texts.html", HTML, texts, mutate),
    ("texts.md", MARKDOWN, texts, mutate),
    ("texts.csv", CSV, texts, mutate),
    ("texts.csv.gz", gzip.compress(CSV, mtime=0), texts, mutate),
    ("texts.zip", zipped(TEXT), texts, mutate),
    ("texts.tar", tarred(TEXT.encode()), texts, mutate),
    ("texts.pdf", documents.pdf([TEXT] * 3, 2, pageCompression=0), texts, mutate),
    ("texts.docx", WORD, texts, mutate),
    ("parts.docx", WORD, texts, mutate_part),
    ("texts.xlsx", document("a.xlsx"), texts, mutate),
    ("parts.xlsx", document("a.xlsx"), texts, mutate_part),
    ("parts.ods", document("a.ods"), texts, mutate_part),
    ("texts.parquet", document("a.parquet"), texts, mutate),
    ("texts.eml", MAIL, texts, mutate),
    ("texts.mbox", document("a.mbox"), texts, mutate),
    ("texts.epub", document("a.epub"), texts, mutate),
    ("parts.epub", document("a.epub"), texts, mutate_part),
    ("chains.conll", CHAINS, corpus, mutate),
]
# A component, its model, and the corpus to train it on: a path, or a file's content.
TASKS = [
    ("chunker", "dsdm", SAMPLE / "dev.conll"),
    ("chunker", "counted", SAMPLE / "dev.conll"),
    ("chunker", "revised:min_count=2", COLUMNS),
    ("chunker", "hmm2:smoothing=unknown", COLUMNS),
    ("chunker", "perceptron", COLUMNS),
    ("tagger", "dsdm", CONLLU),
    ("tagger", "csdm", CONLLU),
    ("parser", "beam", CONLLU),
    ("srl", "dsdm", CONLL2012),
    ("srl", "counted", CONLL2012),
    ("wsd", "dsdm", SENSES),
    ("wsd", "counted", SENSES),
]


def survives(rounds, damage, use):
    """Also checks that the damage is real, by some of it being refused."""
    n_refused = 0
    for seed in range(rounds * EFFORT):
        damaged = damage(Random(seed))
        try:
            use(damaged)
        except DsdmError:
            n_refused += 1
        except Exception as error:
            raise AssertionError(f"seed {seed} raised {error!r}") from error
    assert n_refused


@pytest.mark.parametrize(("name", "sample", "read", "damage"), FORMATS, ids=[f[0] for f in FORMATS])
def test_damaged_files(tmp_path, name, sample, read, damage):
    def use(content):
        (tmp_path / name).write_bytes(content)
        read(tmp_path / name)

    sample = sample(tmp_path) if callable(sample) else sample
    use(sample)
    # Each workbook takes a process.
    rounds = 50 if name in ("parts.xlsx", "parts.ods") else 200
    survives(rounds, lambda random: damage(random, sample), use)


@pytest.mark.parametrize(("kind", "model", "source"), TASKS, ids=[f"{c[0]}-{c[1]}" for c in TASKS])
def test_damaged_weights(read, kind, model, source):
    docs = read(
        source if isinstance(source, bytes) else source.read_bytes(),
        "a.csv" if kind == "wsd" else "a",
    )
    nlp = spacy_dsdm.train(kind, docs, model=model, epochs=2)
    pipe = nlp.get_pipe(f"dsdm_{kind}")
    sample = pipe.to_bytes()

    def use(content):
        pipe.from_bytes(content)
        nlp(TEXT).to_json()

    use(sample)
    survives(20, lambda random: mutate(random, sample), use)
    survives(60, lambda random: mutate_weight_bytes(random, sample), use)
    survives(120, lambda random: mutate_weight_state(random, sample, kind), use)
