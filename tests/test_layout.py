import ast
from importlib.util import resolve_name

from helpers import ROOT

# As in docs/architecture.md. A package may import those on its own level and below.
LEVELS = [
    "cli",
    "api",
    "streaming",
    "io.texts io.corpora io.writers",
    "display",
    "teacher",
    "components",
    "evaluation",
    "chunks senses roles parsing tagging",
    "models",
    "kernels",
    "io",
]
LEVEL = {name: i for i, names in enumerate(LEVELS) for name in names.split()}
PACKAGE = ROOT / "spacy_dsdm"


def level(module):
    """The modules at the top of the package are below every folder."""
    parts = module.split(".")[1:]
    return LEVEL.get(".".join(parts[:2]), LEVEL.get(parts[0], len(LEVELS)))


def imports():
    for path in PACKAGE.glob("*/**/*.py"):
        package = ".".join(path.parent.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                source = resolve_name("." * node.level + (node.module or ""), package)
                yield from ((package, f"{source}.{alias.name}") for alias in node.names)
            elif isinstance(node, ast.Import):
                yield from ((package, alias.name) for alias in node.names)


def test_imports_point_one_way():
    own = [(package, name) for package, name in imports() if name.startswith("spacy_dsdm.")]
    assert [(package, name) for package, name in own if level(name) < level(package)] == []


def test_every_folder_has_a_level():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} <= LEVEL.keys()


def test_only_the_teacher_imports_pytorch():
    heavy = ("torch", "transformers")
    users = {package for package, name in imports() if name.partition(".")[0] in heavy}
    assert all(package.startswith("spacy_dsdm.teacher") for package in users)
