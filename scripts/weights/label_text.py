"""Has the teacher label plain text of every genre. It can be stopped, resumed and extended."""

import gzip
import heapq
import random
import shutil
from collections.abc import Iterator, Mapping
from itertools import accumulate, chain, islice, takewhile
from pathlib import Path

import typer

from scripts.weights.datasets import SILVER, list_shards, shard_path
from spacy_dsdm.api.distill.labelling import Labeller
from spacy_dsdm.api.distill.texts import LONGEST_PASSAGE, Passages
from spacy_dsdm.api.load import TEACHER, load_named
from spacy_dsdm.formats.texts.records import Record
from spacy_dsdm.io.atomic import replacing
from spacy_dsdm.streaming.progress import Tally
from spacy_dsdm.streaming.shards import shard_texts
from spacy_dsdm.training.blocks import scratch_folder

# Each genre's share of the words, in per cent, until it runs out. Users' text counts most.
GENRES = {
    "everyday": 10, "questions": 6, "howto": 6, "dialogue": 4, "web": 12, "news": 7,
    "news-briefs": 8, "news-magazine": 7, "finance": 2, "encyclopedia": 10, "fiction": 8,
    "textbook": 7, "science": 3, "government": 3, "travel": 2, "nonfiction": 3, "technical": 2,
}  # fmt: skip
PASSAGE_CHARACTERS = 2000
EVERY_LAYER = {"ents": True, "predicates": ["verb", "noun", "adjective"]}


def read_passages(path: Path) -> list[str]:
    """Runs of paragraphs, in an order that is random but always the same."""
    passages = [""]
    for line in gzip.decompress(path.read_bytes()).decode().split("\n"):
        if paragraph := line.strip():
            if passages[-1] and len(passages[-1]) + len(paragraph) > PASSAGE_CHARACTERS:
                passages.append("")
            passages[-1] += f"\n\n{paragraph}" if passages[-1] else paragraph
    random.Random(0).shuffle(passages)
    return [passage for passage in passages if len(passage) < LONGEST_PASSAGE]


def mix_genres(folder: Path, n_words: int, shares: Mapping[str, int] = GENRES) -> Iterator[Record]:
    """In such an order that any beginning has each genre in its share."""

    def timed(genre: str) -> Iterator[tuple[float, str, str]]:
        passages = read_passages(folder / f"{genre}.txt.gz")
        totals = accumulate(len(passage.split()) for passage in passages)
        for total, passage in zip(totals, passages, strict=True):
            yield total / shares[genre], genre, passage

    mixed = list(heapq.merge(*map(timed, shares)))
    totals = accumulate((len(passage.split()) for *_, passage in mixed), initial=0)
    for _, (_, genre, passage) in zip(takewhile(n_words.__gt__, totals), mixed, strict=False):
        yield Record(genre, None, passage)


def main(corpora: Path, folder: Path, words: int, n_process: int = 1) -> None:
    """words: as white space separates them."""
    dataset = folder / SILVER
    n_done = len(list_shards(dataset))
    waiting = islice(shard_texts(mix_genres(corpora / "text", words)), n_done, None)
    if not (records := [item for item in chain(*waiting) if isinstance(item, Record)]):
        return
    with scratch_folder() as scratch:
        shards = Labeller.create(
            load_named(TEACHER, {"dsdm_teacher": EVERY_LAYER}), scratch / "shards"
        ).label(
            Passages.save(records, scratch / "texts.jsonl"),
            scratch,
            Tally(show_progress=True, strict=False),
            print,
            n_process=n_process,
            scheduler=None,
        )
        for number, shard in enumerate(shards, n_done):
            with replacing(shard_path(dataset, number, shard.n_tokens)) as draft:
                shutil.copyfile(str(shard.source), draft)


if __name__ == "__main__":
    typer.run(main)
