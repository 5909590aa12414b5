import os
import stat

import pytest

from softplc.private_files import write_private


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_file_and_new_folders_are_owner_only_whatever_the_umask(tmp_path):
    path = tmp_path / "state" / "pki" / "key"
    umask = os.umask(0)
    try:
        write_private(path, b"secret")
    finally:
        os.umask(umask)
    assert path.read_bytes() == b"secret"
    assert [mode(path), mode(path.parent), mode(path.parent.parent)] == [0o600, 0o700, 0o700]


def test_whoever_had_the_old_file_open_never_sees_the_new_content(tmp_path):
    path = tmp_path / "key"
    path.write_bytes(b"old")
    path.chmod(0o644)
    with path.open("rb") as old:
        write_private(path, b"new")
        assert old.read() == b"old"
    assert (path.read_bytes(), mode(path)) == (b"new", 0o600)


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "key"
    write_private(path, b"old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        write_private(path, b"new")
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == b"old"
