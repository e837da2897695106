import ast

from helpers import ROOT

# As in docs/architecture.md. A package may import those on its own level and below.
LEVELS = [
    "cli",
    "streaming",
    "display inputs",
    "components",
    "corpora",
    "evaluation",
    "chunks senses roles parsing tagging",
    "models",
    "kernels",
]


def test_imports_point_one_way():
    level = {name: i for i, names in enumerate(LEVELS) for name in names.split()}
    upward = [
        (path.name, node.module)
        for path in (ROOT / "spacy_dsdm").glob("*/*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.ImportFrom)
        and node.level == 2
        and level.get((node.module or "").partition(".")[0], len(LEVELS)) < level[path.parent.name]
    ]
    assert upward == []
