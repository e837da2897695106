import errno
import os

import pytest

from spacy_dsdm.io.atomic import replacing
from spacy_dsdm.io.packing import write_file
from spacy_dsdm.streaming.resuming import store_beside


@pytest.mark.skipif(os.name != "posix", reason="Windows limits the whole path")
@pytest.mark.parametrize("name", ["a" * 251 + ".txt", "🦉" * 62 + ".txt"], ids=["ASCII", "wide"])
def test_the_longest_name_can_be_written(tmp_path, name):
    write_file(tmp_path / name, [b"Owls"])
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [(name, b"Owls")]
    store_beside(tmp_path / name).mkdir()


def test_an_error_names_the_path_that_was_given(tmp_path):
    (tmp_path / "file").touch()
    for target in (tmp_path / "file" / "out.txt", tmp_path / ("a" * 300)):
        with pytest.raises(OSError) as caught:
            write_file(target, [b"Owls"])
        assert caught.value.filename == str(target)


def test_a_failure_leaves_no_draft_and_no_new_folder(tmp_path):
    target = tmp_path / "new" / "deep" / "out.txt"
    with pytest.raises(OSError, match="No space") as caught, replacing(target) as draft:
        draft.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert caught.value.filename == str(target)
    assert list(tmp_path.iterdir()) == []


def test_another_files_error_keeps_its_name(tmp_path):
    with pytest.raises(FileNotFoundError, match="missing"), replacing(tmp_path / "out"):
        (tmp_path / "missing").read_text()
