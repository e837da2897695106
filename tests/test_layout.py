import ast
import re
from collections import Counter
from importlib.util import resolve_name

from helpers import ROOT

# As in docs/architecture.md. A folder or module may import those on its own level and below.
LEVELS = [
    "__init__ __main__ old_names",
    "cli",
    "knowledge",
    "api",
    "streaming",
    "formats",
    "display",
    "components",
    "teacher",
    "training",
    "engine",
    "doc",
    "evaluation",
    "tasks",
    "lang",
    "encoder",
    "models",
    "kernels",
    "io",
    "explanations glossary pickling",
    "choices errors",
]
LEVEL = {name: i for i, names in enumerate(LEVELS) for name in names.split()}
PACKAGE = ROOT / "spacy_dsdm"
SOURCES = [path for ending in ("py", "pyx", "pxd") for path in PACKAGE.rglob(f"*.{ending}")]
IMPORT = re.compile(r"^ *(?:from (\S+) c?import (\([^)]*|.*)|c?import ([\w.]+))", re.MULTILINE)


def place(path):
    return path.relative_to(PACKAGE).parts[0].partition(".")[0]


def imports():
    """Each file, with the full name of something that it imports."""
    for path in SOURCES:
        package = ".".join(path.parent.relative_to(ROOT).parts)
        for source, names, module in IMPORT.findall(path.read_text("utf-8")):
            for name in re.findall(r"\w+", names.partition("#")[0]):
                yield path, f"{resolve_name(source, package)}.{name}"
            if module:
                yield path, module


def test_imports_point_one_way():
    own = [(path, name.split(".")[1]) for path, name in imports() if name.startswith("spacy_dsdm.")]
    assert any(path.suffix == ".pyx" for path, _ in own)
    # A kernel's folder gives old pickles their way in, and anything may ask the version.
    own = [(path, part) for path, part in own if part not in ("old_names", "__version__")]
    assert [(path, part) for path, part in own if LEVEL[part] < LEVEL[place(path)]] == []


def test_every_folder_and_top_level_module_has_a_level():
    assert set(map(place, SOURCES)) == LEVEL.keys()


def test_only_the_teacher_imports_pytorch():
    heavy = ("torch", "transformers")
    users = {place(path) for path, name in imports() if name.partition(".")[0] in heavy}
    assert users == {"teacher"}


def test_no_two_classes_have_one_name():
    names = Counter(
        node.name
        for path in PACKAGE.rglob("*.py*")
        if path.suffix in (".py", ".pyi")
        for node in ast.parse(path.read_text("utf-8")).body
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_only_doc_leans_on_spacys_internals():
    internals = re.compile(
        r"\.spans\.data\b|\.get_noun_chunks\b|\.noun_chunks_iterator\b|GLOSSARY\b|entry_points\b"
        r"|\(SpanGroup\):"
    )
    users = {place(path) for path in SOURCES if internals.search(path.read_text("utf-8"))}
    assert users == {"doc"}
