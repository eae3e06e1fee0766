import os
import time

import pytest

from cfr_dash.data.storage import uploads
from cfr_dash.data.storage.uploads import GONE, Uploads
from cfr_dash.errors import InputError
from cfr_dash.simulation.line_list import demonstration_line_list
from tests.samples import dataset_of

DATASET = dataset_of([5, 6], [0, 1])


def test_another_worker_sees_an_upload_and_its_deletion(tmp_path):
    first, second = Uploads(tmp_path, 1), Uploads(tmp_path, 1)
    token = first.add(demonstration_line_list())
    assert second.get(token).version == demonstration_line_list().version
    first.delete(token)
    with pytest.raises(InputError, match=GONE):
        second.get(token)
    assert not list(tmp_path.iterdir())


def test_the_folder_gives_no_token_away(tmp_path):
    store = Uploads(tmp_path, 1)
    token = store.add(DATASET)
    (path,) = tmp_path.iterdir()
    assert token != store.add(DATASET)
    assert token.encode() not in path.name.encode() + path.read_bytes()
    for guess in (path.stem, token[:-1], token.swapcase(), f"../{tmp_path.name}/{path.stem}"):
        with pytest.raises(InputError, match=GONE):
            store.get(guess)


def test_an_upload_expires_and_is_swept_away(tmp_path):
    store = Uploads(tmp_path, hours=2)
    token = store.add(DATASET)
    (path,) = tmp_path.iterdir()
    assert store.expiry(token).timestamp() == pytest.approx(path.stat().st_mtime + 7200)
    store.get(token)
    os.utime(path, (0, time.time() - 7201))
    with pytest.raises(InputError, match=GONE):
        store.get(token)
    store.sweep()
    assert not path.exists()


def test_a_full_store_refuses_and_loses_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(uploads, "_MOST_UPLOADS", 1)
    store = Uploads(tmp_path, 1)
    token = store.add(DATASET)
    with pytest.raises(InputError, match="all the uploads that it can"):
        store.add(DATASET)
    assert store.get(token).cases.tolist() == [[5, 6]]


def test_an_unwritable_folder_is_explained(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot store uploads"):
        Uploads(tmp_path / "file" / "uploads", 1).add(DATASET)
