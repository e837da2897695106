"""Puts the trained heads into one file, with the encoder that they fit."""

from pathlib import Path

import typer

from spacy_dsdm.io.atomic import replacing
from spacy_dsdm.models.weight_file import dump_weights, load_weights
from spacy_dsdm.teacher import DEFAULT_ENCODER
from spacy_dsdm.teacher.heads import KIND, join_heads
from spacy_dsdm.teacher.transformer import Transformer


def main(folder: Path, output: Path, encoder: str = DEFAULT_ENCODER) -> None:
    paths = {name: folder / f"{name}.head" for name in ("syntax", "roles", "senses", "entities")}
    heads = {
        name: load_weights(path.read_bytes(), str(path), "head", dict)
        for name, path in paths.items()
    }
    content = dump_weights(KIND, join_heads(encoder, Transformer(encoder).fingerprint, **heads))
    with replacing(output / f"{KIND}.dsdm") as draft:
        draft.write_bytes(content)
    print(f"Wrote {len(content) / 1e6:.1f} MB to {output / KIND}.dsdm")


if __name__ == "__main__":
    typer.run(main)
