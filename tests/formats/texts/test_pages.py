"""HTML and Markdown."""

import html
import re

import pytest
import spacy
from hypothesis import given
from hypothesis import strategies as st
from reading import read

import spacy_dsdm
from spacy_dsdm import CorpusWarning
from spacy_dsdm.formats.texts import records
from spacy_dsdm.formats.texts.docs import make_doc
from spacy_dsdm.formats.texts.records import Record

PAGE = """<!DOCTYPE html>
<html><head><title>Tab</title><style>p { color: red }</style>
<script>if (a < b) document.write("<p>No</p>")</script></head>
<body><h1>Harbour news</h1><p class="lead">The <b>old
 ferry</b> carried salt &amp; <a href="rope.html">rope</a>.<!-- <p>No --></p>
<ul><li>Nets<li>Oars</ul></body></html>"""
BLOCKS = ["Harbour news", "The old ferry carried salt & rope.", "Nets", "Oars"]
MARKDOWN = """---
title: Tab
---
# Harbour news

The **old
ferry** carried `salt` &amp; [rope](rope.html "No").[^1]

```python
print("No")
```

- [x] Nets ![No](nets.png)
- Oars

[^1]:
"""


def blocks(name, content):
    ((_, text),) = read(name, content)
    return text.split("\n\n")


@pytest.mark.parametrize(
    ("name", "content"),
    [("a.html", PAGE), ("A.HTM", PAGE.upper), ("stdin", PAGE), ("a.md", MARKDOWN)],
    ids=["html", "upper case", "recognised", "markdown"],
)
def test_only_the_text_is_read(name, content):
    expected = [block.upper() for block in BLOCKS] if callable(content) else BLOCKS
    assert blocks(name, content() if callable(content) else content) == expected


@pytest.mark.parametrize(
    ("markup", "expected"),
    [
        ("<table><tr><td>Salt<td>Rope</table>", ["Salt", "Rope"]),
        ("<div>One<p>Two</p>Three</div>", ["One", "Two", "Three"]),
        ("One<br>two<br>\n<br>Three", ["One\ntwo", "Three"]),
        ("fer&shy;<i>ry</i>&nbsp;boat &lt;b&gt; &#233;", ["ferry boat <b> é"]),
        ("<div hidden><div>No</div>No</div><i style='display: none'>No</i>Yes", ["Yes"]),
        ("<svg><text>No</text></svg><noscript>No</noscript><input hidden>Yes", ["Yes"]),
        ("<pre>Dear Ann,\n  hello</pre><pre><code>no()</code></pre>", ["Dear Ann,\nhello"]),
        ("<head><meta charset=utf-8><p>1 < 2 & more", ["1 < 2 & more"]),
        (
            'Yes<p hidden>No<ul><li style="display:none">No</ul><i style="DISPLAY: none">No</i>',
            ["Yes"],
        ),
        ("<table><tr hidden><td>No<tr><td>Yes</table><dialog>No</dialog>", ["Yes"]),
        ("<p>Rain<span hidden>No</p><p>Sun</p>", ["Rain", "Sun"]),
        ("<p>We left</br>Owls sang</p>", ["We left\nOwls sang"]),
        ("<p>Rain<![foo]> fell<!--> hard.</p><p>Sun<!-- x --></p>", ["Rain fell hard.", "Sun"]),
        ("<p>Rain\n<svg><p>Sun", ["Rain", "Sun"]),
        ("<?xml version='1.0'?><a><title/><![CDATA[1 < 2]]></a>", ["1 < 2"]),
    ],
)
def test_html_reads_as_a_browser_shows_it(markup, expected):
    assert blocks("a.html", markup) == expected


@pytest.mark.parametrize(
    ("markup", "expected"),
    [
        ("| Salt | Rope |\n|---|---|\n| *a* | ~~b~~ |", ["Salt", "Rope", "a", "b"]),
        ("Title\n=====\n> Said\n> twice\n1. One\n   - Two", ["Title", "Said twice", "One", "Two"]),
        ("[Rope][r] \\* 2_a_b\n\n[r]: rope.html", ["Rope * 2_a_b"]),
        ("<div align=center>Up</div>\n\n<script>\nno()\n</script>\n\nA <b>b</b>", ["Up", "A b"]),
        ("---\n\nRain fell.\n\n---\nSun", ["Rain fell.", "Sun"]),
        ("Use the <title> or <script> tag.\n\nMore", ["Use the or tag.", "More"]),
        ("<div hidden>\n\nNo\n\n</div>\n\nYes", ["Yes"]),
        ("---\n# Settings\ntitle: No\n---\nYes", ["Yes"]),
        ("\n---\nms.date: 2024-01-02\n...\nYes", ["Yes"]),
        ("+++\ntitle = 'No'\n+++\nYes", ["Yes"]),
        ("Use `[^a-z]` or [^0-9].[^n]\n\n[^n]: A note.", ["Use [^a-z] or [^0-9].", "A note."]),
        ("Write to <ann@example.org> today.", ["Write to ann@example.org today."]),
        ("| A |\n|---|\n| <ul><li>red<li>green</ul> |", ["A", "red", "green"]),
        pytest.param("- " * 100 + "Deep\n\nEnd", ["Deep", "End"], id="deep"),
    ],
)
def test_markdown_reads_as_it_is_rendered(markup, expected):
    assert blocks("a.md", markup) == expected


def test_a_page_may_declare_its_encoding():
    page = f'<html><meta charset="windows-1251"><!--{" " * 5000}--><p>Порт'
    assert blocks("a.html", page.encode("cp1251")) == blocks("a.html", page.encode()) == ["Порт"]


@pytest.mark.parametrize(
    ("head", "content", "text"),
    [
        ('<meta charset="latin1">', b"don\x92t\x81", "don’t\x81"),
        ("<meta charset=gb2312>", "朱镕基".encode("gbk"), "朱镕基"),
        ("<meta charset=ks_c_5601-1987>", "똠".encode("cp949"), "똠"),
        ("<meta charset=x-sjis>", "①".encode("cp932"), "①"),
        ("<meta charset=iso-2022-jp>", "港".encode("iso-2022-jp"), "港"),
        ('<!-- <meta charset="koi8-r"> --><meta charset="cp1251">', b"\xcf", "П"),
        ('<meta content="text/html; charset=ISO-8859-9" http-equiv=Content-Type>', b"\x92", "’"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_charsets_have_the_encoding_standards_labels(head, content, text):
    assert blocks("a.html", f"{head}<p>".encode() + content) == [text]


@pytest.mark.parametrize("rest", ["<script>", "<!--", "<div hidden>", "<a " * 20_000], ids=len)
def test_what_swallows_the_rest_is_warned_of(rest):
    with pytest.warns(CorpusWarning, match="is never closed, so the rest is left out"):
        assert blocks("a.html", f"<p>Rain\n{rest}Sun") == ["Rain"]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.html", "<div>" * 200_000),
        ("a.html", "<ul><li>" * 200_000),
        ("a.html", "".join(f"<p><font size={i}>x" for i in range(20_000))),
        ("a.md", "- " * 101 + "Deep\n\nEnd"),
        ("a.md", ">" * 201 + " Deep\n\nEnd"),
    ],
    ids=range(5),
)
def test_deep_nesting_is_refused(name, content):
    (fault,) = read(name, content)
    assert re.match(rf"{name}, line 1: .* than the limit of", fault)


@pytest.mark.parametrize(
    "markup", ["<p><span><a name=x>a", "<li><font size=2>a", "<table><tr><td><b>a</table>"]
)
def test_a_long_careless_page_is_not_deep(markup):
    assert len(read("a.html", markup * 6000, split="paragraph")) == 6000


def test_the_limits_on_a_page(monkeypatch):
    with pytest.warns(CorpusWarning, match="each block is a Doc"):
        assert [text for _, text in read("a.html", PAGE, max_length=40)] == BLOCKS
    monkeypatch.setattr(records, "MAX_PAGE_BYTES", 100)
    assert "larger than the limit of 100 bytes" in read("a.md", MARKDOWN)[0]


def test_each_block_can_be_a_doc():
    ids = ["a.html:4", "a.html:4#2", "a.html:6", "a.html:6#2"]
    assert read("a.html", PAGE, split="paragraph") == list(zip(ids, BLOCKS, strict=True))
    ids = [id for id, _ in read("a.md", MARKDOWN, split="paragraph")]
    assert ids == ["a.md:4", "a.md:6", "a.md:13", "a.md:14"]


@given(st.lists(st.lists(st.text("ab<>&\"';#é", min_size=1), min_size=1).map(" ".join), min_size=1))
def test_escaped_text_is_read_back(texts):
    assert blocks("a.html", "".join(f"<p>{html.escape(text)}" for text in texts)) == texts


@pytest.mark.parametrize("kind", ["bundled", "sentencizer", "sm"])
def test_a_block_ends_a_sentence_and_is_still_split(kind, request):
    nlp = request.getfixturevalue("sm") if kind == "sm" else spacy.blank("en")
    if kind == "sentencizer":
        nlp.add_pipe("sentencizer")
    nlp = spacy_dsdm.load() if kind == "bundled" else nlp
    text = "News of the\n\nferry crews are on strike. They left at noon.\n\nand more"
    doc = nlp(make_doc(nlp, Record("", "", text, has_blocks=True)))
    first_words = [sentence[0].text for sentence in doc.sents]
    if kind == "sm":
        # Its parser is free to find more.
        assert {"News", "ferry", "They", "and"} <= set(first_words)
    else:
        assert first_words == ["News", "ferry", "They", "and"]
