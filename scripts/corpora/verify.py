"""Unpacks downloaded corpora, and checks that each is the release that the project is pinned to.

`spacy project assets` reports success even after a failed download or a wrong checksum.
"""

import hashlib
import sys
import tarfile
import zipfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

import typer

from spacy_dsdm.io.atomic import replacing

GUM_GENRES = ("academic", "bio", "court", "interview", "news", "voyage")


@dataclass(frozen=True)
class Corpus:
    folder: str
    patterns: tuple[str, ...]
    digest: str
    """Of the files' contents: GitHub does not promise that an archive's own bytes stay the same."""
    archive: str | None = None
    archive_md5: str | None = None
    inside: str = "."
    """Where the corpus is, below the archive's top folder."""


CORPORA = {
    "conll2000": Corpus(
        ".", ("conll2000.zip",), "bce924be0add75e25a879ff211b316d501475c3fcca3e007d06adf2b73add329"
    ),
    "ewt": Corpus(
        "UD_English-EWT",
        ("en_ewt-ud-*.conllu",),
        "cf4db02c48819153f7eb354b0bb579913a0ad9ac8402d896d97242d8d23a017b",
    ),
    "propbank": Corpus(
        "propbank-release",
        ("data/google/ewt/*/*/*.gold_skel",),
        "8f6338fd71d8131e84d0e25ecc0f9ca314266520d14bf3a8663432034b73e282",
        "propbank-release.zip",
    ),
    # GUM's other genres are not licensed for commercial use.
    "gum": Corpus(
        "gum",
        tuple(f"{layer}/GUM_{genre}_*" for layer in ("const", "dep") for genre in GUM_GENRES),
        "939fa851ac75ac0776d5b38a6576defee2597b61a8b2c675e42473e8e3adb656",
        "gum.zip",
    ),
    "wordnet": Corpus(
        "wordnet-3.0",
        ("data.*", "index.*", "*.exc", "lexnames"),
        "3896a3930c91568317b2839153a3b1c483563681e0f75c001c8da2894ee52d6f",
        "wordnet.zip",
        "b3f38606f626e54c6f060548546f71f0",
    ),
    "semcor": Corpus(
        "semcor3.0",
        ("brown*/tagfiles/br-*",),
        "eda52cf6d20f163d1e7783737533977e863902bc1c6fff18a68fd928d38e7d0d",
        "semcor.zip",
        inside="data/semcor3.0",
    ),
    "frames": Corpus(
        "propbank-frames.tar.gz",
        ("frames/*.xml",),
        "acfb812dea73d45081cfe5838afa674c9b7c849d27fb2896165f376370dd15ed",
    ),
    "senseval": Corpus(
        ".", ("senseval.zip",), "0404fa3457692cd5e657cae05494dfe6cbf6ae2fad01c8c40ac3f120ef6fd55a"
    ),
    "wsd-evaluation": Corpus(
        "wsd-evaluation",
        (
            "senseval[23]/senseval[23].data.xml",
            "senseval[23]/senseval[23].gold.key.txt",
            "semeval20??/semeval20??.data.xml",
            "semeval20??/semeval20??.gold.key.txt",
        ),
        "b64621a5df7518af025478435d79e1472b08e3db04be59092a06e3d013d391d5",
        "wsd-evaluation.zip",
        inside="Evaluation_Datasets",
    ),
}


def _hash_files(corpus: Corpus, folder: Path) -> dict[str, bytes]:
    """By name. The corpus may be a tar archive that is read as it is."""
    if not folder.is_file():
        paths = {path for pattern in corpus.patterns for path in folder.glob(pattern)}
        names = {path.relative_to(folder).as_posix(): path for path in paths}
        return {name: hashlib.sha256(path.read_bytes()).digest() for name, path in names.items()}
    hashes = {}
    with suppress(tarfile.TarError, EOFError), tarfile.open(folder) as archive:
        for member in archive:
            name = member.name.partition("/")[2]
            is_wanted = any(PurePosixPath("/", name).match(f"/{p}") for p in corpus.patterns)
            if is_wanted and (file := archive.extractfile(member)):
                hashes[name] = hashlib.sha256(file.read()).digest()
    return hashes


def content_digest(corpus: Corpus, root: Path) -> str | None:
    hashes, digest = _hash_files(corpus, root / corpus.folder), hashlib.sha256()
    for name in sorted(hashes):
        digest.update(name.encode() + hashes[name])
    return digest.hexdigest() if hashes else None


def unpack(corpus: Corpus, archive_path: Path, folder: Path) -> None:
    """Only the files that we use, without the archive's top folder."""
    with zipfile.ZipFile(archive_path) as archive, replacing(folder) as draft:
        draft.mkdir()
        for member in archive.namelist():
            name = PurePosixPath(*PurePosixPath(member).parts[1:])
            if not name.is_relative_to(corpus.inside):
                continue
            name = name.relative_to(corpus.inside)
            wanted = any(PurePosixPath("/", name).match(f"/{p}") for p in corpus.patterns)
            if wanted and ".." not in name.parts and not member.endswith("/"):
                (draft / name).parent.mkdir(parents=True, exist_ok=True)
                (draft / name).write_bytes(archive.read(member))


def find_fault(corpus: Corpus, root: Path) -> str | None:
    folder = root / corpus.folder
    archive = root / corpus.archive if corpus.archive else None
    if archive and archive.is_file() and not folder.exists():
        try:
            unpack(corpus, archive, folder)
        except zipfile.BadZipFile as error:
            return f"{archive} is damaged: {error}"
    if archive and archive.is_file() and corpus.archive_md5:
        is_right = hashlib.md5(archive.read_bytes()).hexdigest() == corpus.archive_md5
        return None if is_right else f"{archive} has the wrong checksum"
    found = content_digest(corpus, root)
    if found is None:
        return f"{folder / corpus.patterns[0]} is missing"
    return None if found == corpus.digest else f"{folder / corpus.patterns[0]} is not as pinned"


def main(root: Path, names: list[str]) -> None:
    faults = [fault for name in names if (fault := find_fault(CORPORA[name], root))]
    if faults:
        sys.exit(
            "\n".join(f"Error: {fault}" for fault in faults)
            + "\nDelete what is wrong and run `spacy project assets --extra`, or point at a "
            "folder of corpora with --vars.corpora."
        )
    print(f"Verified {', '.join(names)} in {root}")


if __name__ == "__main__":
    typer.run(main)
