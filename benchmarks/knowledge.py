"""The knowledge base: right answers, the cost of indexing, and the time to ask and to show."""

import csv
import gzip
import json
import multiprocessing
import re
import resource
import sqlite3
import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from functools import partial
from itertools import count, islice
from pathlib import Path

from harness import Corpora, Report, best_seconds, pipe_seconds, seconds
from spacy.language import Language

import spacy_dsdm
from spacy_dsdm import KnowledgeBase, QuestionError
from tests.browser import find_chromium, open_browser

CASES = Path(__file__).parent.parent / "tests" / "fixtures" / "questions.jsonl"
SPEED_WORDS, ROUNDS = 200_000, 3
BASE_WORDS = (1_000_000, 10_000_000)
BOOK_WORDS = 100_000
N_QUESTIONS = 100
TEXT_WORDS = 300
GENRES = ("news", "news-briefs", "news-magazine", "finance", "encyclopedia", "government", "web")


def run(corpora: Corpora, report: Report) -> None:
    nlp = spacy_dsdm.load(full=True)
    with tempfile.TemporaryDirectory() as scratch:
        for part in (cases, qasrl, indexing, asking, page):
            part(corpora, report, nlp, Path(scratch))


def cases(corpora: Corpora, report: Report, nlp: Language, folder: Path) -> None:
    n_right, lines = 0, CASES.read_text("utf-8").splitlines()
    for number, case in enumerate(map(json.loads, lines)):
        with KnowledgeBase(folder / f"case-{number}", nlp=nlp) as base:
            base.add(case["texts"])
            n_right += {one.text for one in base.ask(case["question"])} == set(case["expected"])
    report.add(f"Questions written for the project, of {len(lines)}: right", n_right)


def _table(path: Path) -> list[dict[str, str]]:
    with gzip.open(path, "rt", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read_qasrl(folder: Path) -> tuple[dict[str, str], list[tuple[str, list[str]]]]:
    """The sentences, and "Who VERB OBJECT?" with its answers for each regular past verb."""
    sentences, verbs = dict[str, str](), defaultdict(list)
    for source in ("wikinews", "wikipedia"):
        rows = _table(folder / f"{source}.dev.full.csv.gz")
        sentences |= {row["qasrl_id"]: row["tokens"] for row in rows}
        for row in _table(folder / f"{source}.dev.gold.csv.gz"):
            if row["verb"].endswith("ed") and row["is_passive"] == row["is_negated"] == "False":
                verbs[row["qasrl_id"], row["verb_idx"], row["verb"]].append(row)
    questions = []
    for (_, _, verb), rows in verbs.items():
        subjects = [row for row in rows if row["wh"] == "who" and not row["subj"]]
        objects = [
            row["answer"].split("~!~")[0]
            for row in rows
            if row["wh"] in ("who", "what") and row["subj"] and not (row["obj"] or row["prep"])
        ]
        if subjects and objects and 2 <= len(objects[0].split()) <= 8:
            questions.append((f"Who {verb} {objects[0]}?", subjects[0]["answer"].split("~!~")))
    return sentences, questions


def overlaps(answer: str, gold: str) -> bool:
    one, other = (set(re.findall(r"\w+", text.lower())) for text in (answer, gold))
    return 2 * len(one & other) >= max(1, min(len(one), len(other)))


def qasrl(corpora: Corpora, report: Report, nlp: Language, folder: Path) -> None:
    sentences, questions = read_qasrl(corpora.root / "events/qasrl-gs")
    n_right = 0
    with KnowledgeBase(folder / "qasrl", nlp=nlp) as base:
        base.add({"id": id, "text": text} for id, text in sentences.items())
        for question, golds in questions:
            n_right += any(overlaps(a, gold) for a in _ask(base, question)[:1] for gold in golds)
    report.add(
        f"QA-SRL dev, {len(questions)} questions: first right", 100 * n_right / len(questions)
    )


def _ask(base: KnowledgeBase, question: str) -> list[str]:
    try:
        return [answer.text for answer in base.ask(question)]
    except QuestionError:
        return []


def texts(root: Path, n_words: int, genres: tuple[str, ...] = GENRES) -> Iterator[dict[str, str]]:
    """Runs of lines. If the genres are too short, they are read again under new ids."""
    lines, size, ids = list[str](), 0, count()
    while True:
        for genre in genres:
            with gzip.open(root / "text" / f"{genre}.txt.gz", "rt", encoding="utf-8") as file:
                for line in file:
                    lines.append(line)
                    if (size := size + len(line.split())) >= TEXT_WORDS:
                        yield {"id": str(next(ids)), "text": "".join(lines)}
                        if (n_words := n_words - size) <= 0:
                            return
                        lines, size = [], 0


def indexing(corpora: Corpora, report: Report, nlp: Language, folder: Path) -> None:
    own, numbers = list(texts(corpora.root, SPEED_WORDS)), count()

    def index() -> None:
        with KnowledgeBase(folder / f"speed-{next(numbers)}", nlp=nlp) as base:
            base.add(own)

    piping = partial(pipe_seconds, nlp, [one["text"] for one in own])
    best = best_seconds({"pipe": piping, "index": partial(seconds, index)}, ROUNDS)
    report.add("index: words a second", SPEED_WORDS / best["index"])
    report.add("index: share of the speed of nlp.pipe", best["pipe"] / best["index"])


def _build(root: Path, path: Path, n_words: int) -> float:
    """Returns the peak of memory, in MB."""
    with KnowledgeBase(path) as base:
        base.add(texts(root, n_words))
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def named_questions(path: Path) -> list[str]:
    """Of events spread evenly through the base, so a name is asked as often as it is written."""
    with closing(sqlite3.connect(path)) as db:
        rows = db.execute(
            "SELECT name, verb FROM participants JOIN events ON id = event_id "
            "WHERE role = 'ARG0' AND key IS NOT NULL AND predicate LIKE '%ed' ORDER BY id"
        ).fetchall()
    chosen = islice(rows[:: max(1, len(rows) // N_QUESTIONS)], N_QUESTIONS)
    return [f"What did {name} {verb.replace('_', ' ')}?" for name, verb in chosen]


def median_milliseconds(path: Path, nlp: Language, questions: list[str]) -> float:
    with KnowledgeBase(path, nlp=nlp) as base:
        for _ in ("cold", "warm"):
            times = []
            for question in questions:
                started = time.perf_counter()
                _ask(base, question)
                times.append(time.perf_counter() - started)
    return 1000 * statistics.median(times)


def asking(corpora: Corpora, report: Report, nlp: Language, folder: Path) -> None:
    questions: list[str] = []
    for n_words in BASE_WORDS:
        path = folder / f"words-{n_words}"
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            peak = pool.submit(_build, corpora.root, path, n_words).result()
        questions = questions or named_questions(path)
        report.add(f"index, {n_words:,} words: peak MB", peak)
        report.add(f"index, {n_words:,} words: the file's MB", path.stat().st_size / 2**20)
        median = median_milliseconds(path, nlp, questions)
        report.add(f"ask with a name, {n_words:,} words: median ms", median)


def page(corpora: Corpora, report: Report, nlp: Language, folder: Path) -> None:
    if not find_chromium():
        print("The page is not timed, as there is no Chromium.")
        return
    book = "".join(one["text"] for one in texts(corpora.root, BOOK_WORDS, ("fiction",)))
    with KnowledgeBase(folder / "book", nlp=nlp) as base:
        base.add(book)
        base.export(folder / "book.html")
    with open_browser() as browser:
        tab = browser.new_page()

        def use() -> None:
            tab.goto((folder / "book.html").as_uri())
            tab.locator(".verb").first.click()
            tab.locator("#detail dl").wait_for(state="attached")

        report.add(f"The page of {BOOK_WORDS:,} words: seconds to a verb's frame", seconds(use))
