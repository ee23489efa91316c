"""A file is written whole, and as if it had been made in place."""

import os
from pathlib import Path

import pytest

from symats.errors import InputError
from symats.files.saving import write_file


def test_the_draft_is_made_in_the_folder_whose_permissions_it_inherits(tmp_path, monkeypatch):
    folders, replace = [], Path.replace
    monkeypatch.setattr(Path, "replace", lambda a, b: folders.append(a.parent) or replace(a, b))
    write_file(tmp_path / "new", b"1")
    (tmp_path / "plain").write_bytes(b"1")
    assert folders == [tmp_path.resolve()]
    assert (tmp_path / "new").stat().st_mode == (tmp_path / "plain").stat().st_mode


def test_an_old_file_keeps_its_permissions_and_survives_a_failure(tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError("disk full")

    (path := tmp_path / "old").touch(0o600)
    mode = path.stat().st_mode
    write_file(path, b"1")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match="disk full"):
        write_file(path, b"2")
    assert (path.stat().st_mode, path.read_bytes(), [*tmp_path.iterdir()]) == (mode, b"1", [path])
