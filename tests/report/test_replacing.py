from pathlib import Path

import pytest

from rfconform import files


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "checks.csv"
    path.write_bytes(b"old")
    return path


def lock(monkeypatch, times):
    """Refuse the first moves, as Windows does while another program has the file open."""
    refusals = [PermissionError()] * times
    replace = Path.replace

    def locked(draft, target):
        if refusals:
            raise refusals.pop()
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", locked)
    monkeypatch.setattr(files, "RETRY_WAITS_S", (0, 0))


def test_the_old_file_stays_until_the_new_one_is_whole(path):
    mode = path.stat().st_mode
    with files.replacing(path) as file:
        file.write(b"new")
        file.flush()
        assert path.read_bytes() == b"old"
    assert path.read_bytes() == b"new"
    assert path.stat().st_mode == mode
    assert list(path.parent.iterdir()) == [path]


def test_an_interruption_leaves_only_the_old_file(path):
    with pytest.raises(KeyboardInterrupt), files.replacing(path) as file:
        file.write(b"ne")
        raise KeyboardInterrupt
    assert path.read_bytes() == b"old"
    assert list(path.parent.iterdir()) == [path]


def test_a_brief_lock_is_waited_out(path, monkeypatch):
    lock(monkeypatch, times=2)
    with files.replacing(path) as file:
        file.write(b"new")
    assert path.read_bytes() == b"new"


def test_a_lasting_lock_is_raised(path, monkeypatch):
    lock(monkeypatch, times=3)
    with pytest.raises(PermissionError, match="close it") as raised, files.replacing(path) as file:
        file.write(b"new")
    assert str(raised.value).startswith(f"{path} cannot be replaced")
    assert path.read_bytes() == b"old"
    assert list(path.parent.iterdir()) == [path]
