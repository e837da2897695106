"""Reads a corpus in whichever format it has."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from os import PathLike
from pathlib import Path, PurePath

from spacy.tokens import Doc
from spacy.vocab import Vocab

from ...chunks.from_trees import chunks_from_tree
from ...errors import CorpusError
from ..decoding import TextFile
from ..files import File, find_files
from .brackets import read_brackets, starts_with_tree
from .columns import MAX_TITLE_LINES, read_columns
from .conll2012 import is_conll2012_line, read_conll2012
from .conllu import is_conllu_line, read_conllu
from .docbin import is_docbin, read_docbin
from .docs import build_docs
from .raganato import KEY_ENDING, read_raganato
from .semcor import read_semcor
from .sense_rows import has_sense_header, read_sense_csv, read_sense_jsonl
from .senseval import read_senseval
from .sentence import Sentence
from .skeletons import is_skeleton, join_words

SENSE_FORMATS = ("semcor", "raganato", "senseval", "csv", "jsonl")
FORMATS = ("columns", "conllu", "trees", "conll2012", "spacy", *SENSE_FORMATS)
# The first of these elements in a file tells its format.
MARKUP = {
    "contextfile": "semcor",
    "s": "semcor",
    "sentence": "raganato",
    "lexelt": "senseval",
    "instance": "senseval",
}
FIRST_ELEMENT = re.compile(rf"<({'|'.join(MARKUP)})\s+\w+\s*=", re.IGNORECASE)
JSON_OBJECT = re.compile(r'\s*(\[\s*)?\{\s*"[^"\n]*"\s*:')
SPLIT_NAME = re.compile(r"(?<![a-z])(train|dev|valid|test)(?:ing|elopment|ation|a|b)?(?![a-z])")


def read_corpus(
    path: str | PathLike[str],
    vocab: Vocab,
    *,
    format: str | None = None,
    encoding: str | None = None,
    columns: str | None = None,
    words: str | PathLike[str] | None = None,
    sentences_per_doc: int | None = None,
) -> list[Doc]:
    """Read a corpus file, folder or archive as annotated Docs.

    format: one of FORMATS; detected for each file by default.
    encoding: for files that are not Unicode or Windows-1252.
    columns: a column file's layout, such as "word,_,tag,chunk"; detected by default.
    words: the CoNLL-U file that has the words for `[WORD]` skeletons.
    sentences_per_doc: by default a Doc is a marked document, or else one sentence.
    """
    return list(
        iter_corpus(
            path,
            vocab,
            format=format,
            encoding=encoding,
            columns=columns,
            words=words,
            sentences_per_doc=sentences_per_doc,
        )
    )


def iter_corpus(
    path: str | PathLike[str],
    vocab: Vocab,
    *,
    format: str | None = None,
    encoding: str | None = None,
    columns: str | None = None,
    words: str | PathLike[str] | None = None,
    sentences_per_doc: int | None = None,
) -> Iterator[Doc]:
    """As `read_corpus`, holding one file at a time. Skeletons are joined whole."""
    if format not in (None, *FORMATS):
        raise CorpusError(f"Unknown format {format!r}. Choose from {', '.join(FORMATS)}.")

    def read_file(file: File) -> Iterator[Doc]:
        content = file.read()
        if format == "spacy" or (format is None and is_docbin(file.name, content)):
            return read_docbin(file.name, content, vocab)
        text = TextFile.decode(file.name, content, encoding)
        reader = _choose_reader(text, format, columns, vocab.lang, encoding)
        sentences = _refusing_skeletons(text, reader(text))
        return build_docs(vocab, with_chunks(sentences), sentences_per_doc)

    if words is not None:
        joined = read_joined(Path(path), Path(words), encoding)
        docs = build_docs(vocab, with_chunks(joined), sentences_per_doc)
    else:
        docs = chain.from_iterable(map(read_file, _corpus_files(Path(path))))
    if (first := next(docs, None)) is None:
        raise CorpusError(f"{path}: holds no sentences")
    yield first
    del first
    yield from docs


def read_sentences(path: Path, encoding: str | None = None) -> Iterator[Sentence]:
    """The sentences of a corpus in any of the text formats, with their trees if they have any."""
    for file in find_files(path):
        text = TextFile.decode(file.name, file.read(), encoding)
        yield from _choose_reader(text, None, None, "", encoding)(text)


def read_joined(skeletons: Path, words: Path, encoding: str | None = None) -> list[Sentence]:
    treebank = list(read_sentences(words, encoding))
    return join_words(read_sentences(skeletons, encoding), treebank, str(skeletons))


def with_chunks(sentences: Iterable[Sentence]) -> Iterator[Sentence]:
    """Derive the chunks of the sentences that have a tree."""
    for sentence in sentences:
        if sentence.tree is not None:
            sentence.chunks = chunks_from_tree(sentence.tree)
        yield sentence


def _corpus_files(path: Path) -> list[File]:
    """Reading a whole release would put its test data in the training set, unnoticed."""
    files = [file for file in find_files(path) if not KEY_ENDING.search(file.name)]
    if not files:
        raise CorpusError(f"{path}: holds only sense keys. Name the XML file that they belong to.")
    by_split = {
        match[1]: file.name
        for file in files
        if (match := SPLIT_NAME.search(PurePath(file.name).name.lower()))
    }
    if "train" in by_split and len(by_split) > 1:
        raise CorpusError(
            f"{path}: holds both training and evaluation files. Name one of them: "
            + ", ".join(by_split.values())
        )
    return files


def _choose_reader(
    file: TextFile, format: str | None, columns: str | None, lang: str, encoding: str | None
) -> Callable[[TextFile], Iterator[Sentence]]:
    readers: dict[str, Callable[[TextFile], Iterator[Sentence]]] = {
        "columns": partial(read_columns, columns=columns),
        "conllu": read_conllu,
        "trees": read_brackets,
        "conll2012": read_conll2012,
        "semcor": read_semcor,
        "raganato": partial(read_raganato, encoding=encoding),
        "senseval": partial(read_senseval, lang=lang),
        "csv": partial(read_sense_csv, lang=lang),
        "jsonl": partial(read_sense_jsonl, lang=lang),
    }
    return readers[format or ("columns" if columns else _detect_format(file))]


def _detect_format(file: TextFile) -> str:
    if re.match(r"\s*<", file.text) and (element := FIRST_ELEMENT.search(file.text)):
        return MARKUP[element[1].lower()]
    if JSON_OBJECT.match(file.text) or file.name.endswith(".jsonl"):
        return "jsonl"
    lines = (line for _, line in file.lines() if not line.startswith(("#", "*x*")))
    head = list(islice(lines, MAX_TITLE_LINES + 5))
    if has_sense_header(head):
        return "csv"
    if any(map(is_conll2012_line, head)):
        return "conll2012"
    if any(map(is_conllu_line, head)) or file.name.endswith(".conllu"):
        return "conllu"
    if file.name.lower().endswith(".csv") and head and all(re.search("[,;]", x) for x in head):
        return "csv"
    return "trees" if starts_with_tree(head) else "columns"


def _refusing_skeletons(file: TextFile, sentences: Iterator[Sentence]) -> Iterator[Sentence]:
    first = list(islice(sentences, 1))
    if first and is_skeleton(first[0]):
        raise CorpusError(
            f"{file.name}: a skeleton, with its words masked as [WORD]. Supply the words with "
            "--words FILE.conllu: the same documents in CoNLL-U, such as en_ewt-ud-train.conllu."
        )
    return chain(first, sentences)
