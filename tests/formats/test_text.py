import pytest

from rfconform.errors import InputError
from rfconform.formats.text import read_text
from tests.formats.forms import ENCODINGS, LINE_ENDS, save

TEXT = "# 基地局の試験表\nname: 第１工場\nloss: 40 dB\n"


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("line_end", LINE_ENDS)
def test_every_way_of_saving_gives_the_same_text(tmp_path, encoding, line_end):
    assert read_text(save(tmp_path / "試験 表.yaml", TEXT, encoding, line_end)) == TEXT


@pytest.mark.parametrize(
    ("data", "problem", "line"),
    [
        (b"a: 1\n\x89PNG\x01\x02", "not a text file", 2),
        (b"a: 1\nb: \x81\x20\n", "not text in UTF-8", 2),
        (b"PK\x03\x04 and so on", "workbook", None),
        (b"x" * 101, "limit of 100 bytes", None),
    ],
)
def test_what_is_not_text_is_refused(tmp_path, data, problem, line):
    (tmp_path / "f").write_bytes(data)
    with pytest.raises(InputError, match=problem) as refusal:
        read_text(tmp_path / "f", max_bytes=100)
    assert (refusal.value.file, refusal.value.line) == (tmp_path / "f", line)


@pytest.mark.parametrize(
    ("name", "problem"), [("absent", "no such file"), (".", "a folder"), ("a\0b", "cannot be read")]
)
def test_what_cannot_be_opened_is_refused(tmp_path, name, problem):
    with pytest.raises(InputError, match=problem):
        read_text(tmp_path / name)
