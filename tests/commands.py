"""What the tests of `annotate` on one machine and on a cluster share."""

import json

import pytest

from spacy_dsdm.cli.app import main


def annotate(arguments):
    """Returns the exit code."""
    with pytest.raises(SystemExit) as stop:
        main(["annotate", *arguments.split()])
    return stop.value.code


def write_posts(path, n_lines):
    """JSON Lines, with an empty text first and the fourth line broken. Returns the good texts."""
    texts = ["", *(f"The café's owner{i} sold {i} boats. We stayed." for i in range(1, n_lines))]
    lines = [json.dumps({"id": i, "text": text}) for i, text in enumerate(texts)]
    lines[3] = lines[3][:-5]
    path.write_text("\n".join(lines), "utf-8")
    return texts[:3] + texts[4:]
