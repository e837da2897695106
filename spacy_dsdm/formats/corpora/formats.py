"""Reads a corpus in whichever format it has."""

import re
from collections.abc import Iterable, Iterator
from importlib import import_module
from itertools import chain, islice
from os import PathLike
from pathlib import Path, PurePath
from typing import cast

from spacy.tokens import Doc
from spacy.vocab import Vocab

from ...errors import CorpusError
from ...io.decoding import TextFile
from ...io.files import File, find_files
from ...tasks.chunks.from_trees import chunks_from_tree
from .common.lookalikes import describe_lookalike
from .common.reader import Options, Preview, Reader
from .docbin import is_docbin, read_docbin
from .docs import build_docs
from .sentence import Sentence
from .skeletons import is_skeleton, join_words

# Each format's name and module. A file has the first format that recognises it.
MODULES = {
    "semcor": "semcor",
    "raganato": "raganato",
    "senseval": "senseval",
    "jsonl": "sense_jsonl",
    "huggingface": "huggingface",
    "label-studio": "label_studio",
    "prodigy": "prodigy",
    "doccano": "doccano",
    "csv": "sense_csv",
    "conllu-plus": "conllu_plus",
    "conll2009": "conll2009",
    "propositions": "propositions",
    "conllx": "conllx",
    "conll2012": "conll2012",
    "chains": "chains",
    "conllu": "conllu",
    "trees": "trees",
    "columns": "columns",
}
READERS = {
    name: cast(Reader, import_module(f".{module}", __package__)) for name, module in MODULES.items()
}
# A DocBin is not text, and holds whole Docs.
FORMATS = tuple(sorted([*READERS, "spacy"]))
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
    words: the CoNLL-U file that has the words for skeletons, which have none.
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

    options = Options(vocab.lang, encoding, columns)

    def read_file(file: File) -> Iterator[Doc]:
        content = file.read()
        if format == "spacy" or (format is None and is_docbin(file.name, content)):
            return read_docbin(file.name, content, vocab)
        text = TextFile.decode(file.name, content, encoding)
        sentences = _refusing_skeletons(text, _read_text(text, format, options))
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
    for file in _content_files(path):
        text = TextFile.decode(file.name, file.read(), encoding)
        yield from _read_text(text, None, Options(encoding=encoding))


def read_joined(skeletons: Path, words: Path, encoding: str | None = None) -> list[Sentence]:
    treebank = list(read_sentences(words, encoding))
    return join_words(read_sentences(skeletons, encoding), treebank, str(skeletons))


def with_chunks(sentences: Iterable[Sentence]) -> Iterator[Sentence]:
    """Derive the chunks of the sentences that have a tree."""
    for sentence in sentences:
        if sentence.tree is not None:
            sentence.chunks = chunks_from_tree(sentence.tree)
        yield sentence


def _content_files(path: Path) -> list[File]:
    if files := [file for file in find_files(path) if not _is_companion(file.name)]:
        return files
    raise CorpusError(
        f"{path}: holds only sense keys or names of tags. Name the corpus that they belong to."
    )


def _corpus_files(path: Path) -> list[File]:
    """Reading a whole release would put its test data in the training set, unnoticed."""
    files = _content_files(path)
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


def _is_companion(name: str) -> bool:
    patterns = (getattr(reader, "COMPANIONS", None) for reader in READERS.values())
    return any(pattern.search(name) for pattern in patterns if pattern)


def _read_text(file: TextFile, format: str | None, options: Options) -> Iterator[Sentence]:
    name = format or ("columns" if options.columns else _detect_format(file))
    return READERS[name].read(file, options)


def _detect_format(file: TextFile) -> str:
    preview = Preview(file)
    for name, reader in READERS.items():
        if reader.recognises(preview):
            return name
    raise CorpusError(f"{file.name}: seems to be {describe_lookalike(preview)}.")


def _refusing_skeletons(file: TextFile, sentences: Iterator[Sentence]) -> Iterator[Sentence]:
    first = list(islice(sentences, 1))
    if first and is_skeleton(first[0]):
        raise CorpusError(
            f"{file.name}: a skeleton, whose words are masked or left out. Supply the words with "
            "--words FILE.conllu: the same documents in CoNLL-U, such as en_ewt-ud-train.conllu."
        )
    return chain(first, sentences)
