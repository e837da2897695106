"""A headless Chromium, for the page's tests and its benchmark."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any


def find_chromium() -> str | None:
    """The program that DSDM_CHROMIUM names, or one on the PATH. None without Playwright."""
    names = (os.environ.get("DSDM_CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None) if find_spec("playwright") else None


@contextmanager
def open_browser() -> Iterator[Any]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=find_chromium(), args=["--disable-gpu"])
