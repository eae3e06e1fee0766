from pathlib import Path

import numpy as np
import pytest

from cfr_dash.data.storage import shelf
from cfr_dash.data.storage.shelf import Shelf, shelf_key

RESULT = {"rate": np.arange(1000.0)}


def test_another_worker_finds_the_result(tmp_path):
    Shelf(tmp_path).put("key", RESULT)
    assert Shelf(tmp_path).get("key")["rate"].tolist() == RESULT["rate"].tolist()


def test_a_damaged_file_is_a_miss(tmp_path):
    Shelf(tmp_path).put("key", RESULT)
    path = tmp_path / "key.npz"
    for damaged in (path.read_bytes()[:500], b"", b"nonsense"):
        path.write_bytes(damaged)
        assert Shelf(tmp_path).get("key") is None


def test_an_unwritable_folder_leaves_memory(tmp_path):
    (tmp_path / "file").touch()
    store = Shelf(tmp_path / "file" / "results")
    store.put("key", RESULT)
    assert store.get("key") is RESULT


@pytest.mark.parametrize(("bound", "value"), [("_DISK_BYTES", 30_000), ("_MOST_FILES", 3)])
def test_the_folder_is_bounded(tmp_path, monkeypatch, bound, value):
    monkeypatch.setattr(shelf, bound, value)
    for number in range(20):
        Shelf(tmp_path).put(str(number), RESULT)
    assert len(list(tmp_path.iterdir())) <= 4
    assert (tmp_path / "19.npz").exists()


def test_keys_tell_inputs_apart():
    ones = np.ones(6)
    inputs = [(ones, 1), (ones, 2), (ones.reshape(2, 3), 1), (2 * ones, 1)]
    assert len({shelf_key(*one) for one in inputs}) == 4


def test_an_upgraded_estimator_gets_other_keys(monkeypatch):
    before, read = shelf.shelf_key("same"), Path.read_bytes
    monkeypatch.setattr(shelf, "_code_digest", shelf._code_digest.__wrapped__)
    assert shelf.shelf_key("same") == before
    monkeypatch.setattr(
        Path, "read_bytes", lambda path: read(path) * ("estimators" not in path.parts)
    )
    assert shelf.shelf_key("same") != before
