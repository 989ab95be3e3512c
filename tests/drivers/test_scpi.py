import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyvisa.util import from_ieee_block, to_ieee_block

from rfconform.bench.roles import Identity, InstrumentError
from rfconform_drivers import scpi
from rfconform_drivers.replies import Reader

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)


class Pieces:
    """A wire that delivers these pieces, and then stays silent."""

    def __init__(self, pieces, marks_end=False):
        self.pieces, self.marks_end = list(pieces), marks_end

    def read(self, deadline, count=0):
        if not self.pieces:
            raise TimeoutError
        return self.pieces.pop(0), self.marks_end and not self.pieces


def cut(data, size):
    return [data[start : start + size] for start in range(0, len(data), size)]


@seeded
@given(st.binary(max_size=300))
def test_pyvisa_reads_our_block(payload):
    assert bytes(from_ieee_block(scpi.block(payload), "B")) == payload


@seeded
@given(
    st.binary(max_size=120),
    st.sampled_from(["definite", "long", "indefinite"]),
    st.sampled_from([b"", b"\n", b"\r\n"]),
    st.integers(1, 40),
)
def test_any_block_in_any_pieces_leaves_the_next_reply_whole(payload, form, terminator, size):
    block = {
        "definite": to_ieee_block(list(payload), "B"),
        "long": b"#(%d)" % len(payload) + payload,
        "indefinite": b"#0" + payload,
    }[form]
    reader = Reader(Pieces([*cut(block + terminator, size), *cut(b"-12.5\r\n", size)]))
    assert reader.block(0, len(payload)) == payload
    assert reader.line(0) == "-12.5"


@seeded
@given(st.text("#()0123456789\n x", max_size=30), st.booleans())
def test_rubbish_for_a_block_is_refused_cleanly(text, marks_end):
    try:
        payload = Reader(Pieces(cut(text.encode(), 3), marks_end)).block(0, 4)
    except (ValueError, TimeoutError):
        return
    assert text.startswith("#") and payload in text.encode()


def test_a_terminator_that_comes_alone_is_read_before_the_next_message():
    wire = Pieces([b"#14abcd", b"\n"], marks_end=True)
    assert Reader(wire).block(0, 4) == b"abcd"
    assert wire.pieces == []


@pytest.mark.parametrize("data", [b"#14ab", b"#14abcdef\n", b"#3", b"#0abcdefgh\n"])
def test_a_block_that_belies_its_length_is_refused(data):
    with pytest.raises(ValueError, match="block"):
        Reader(Pieces([data], marks_end=True)).block(0, 4)


@pytest.mark.parametrize("answer", ["9.91E37", "-9.9E37", "NAN", "inf", "", "OFF", "1,2"])
def test_sentinels_are_not_numbers(answer):
    with pytest.raises(InstrumentError, match="Remedy"):
        scpi.number(answer)


@pytest.mark.parametrize(
    ("answer", "code"),
    [
        ('+0,"No error"', 0),
        ("0", 0),
        ("-100,Command error", -100),
        ('-222,"Data out of range;a, b"', -222),
        ("1", None),
        ("-12.5", None),
        ("Maker,Model,1,1", None),
    ],
)
def test_error_codes(answer, code):
    assert scpi.error_code(answer) == code


@pytest.mark.parametrize(
    ("answer", "expected", "same"),
    [
        ("AVERage", "AVER", True),
        ("POS", "AVER", False),
        ("OFF", 0, True),
        ("+1.00000000E+000", 1, True),
        ("NAN", 0, False),
        ("junk", 0, False),
        ('"WFM1:DUAL_1"', '"WFM1:dual_1"', True),
        ('"WFM1:DUAL_10"', '"WFM1:dual_1"', False),
        ("'pkg', 'one'", '"pkg","one"', True),
    ],
)
def test_same(answer, expected, same):
    assert scpi.same(answer, expected) is same


def test_a_semicolon_in_quotes_divides_nothing():
    assert scpi.split('1;-113,"Undefined header;FOO"') == ["1", '-113,"Undefined header;FOO"']


def test_identity_with_spaces():
    found = scpi.identity("Agilent Technologies, N5172B, MY53051252, B.01.55")
    assert found == Identity("Agilent Technologies", "N5172B", "MY53051252", "B.01.55")


@pytest.mark.parametrize("name", ['a";:OUTP ON', "a'", "a;b", "a\n", "妨害波", "", "#10"])
def test_a_name_cannot_leave_its_quotes(name):
    with pytest.raises(InstrumentError, match="Remedy"):
        scpi.quoted(name)


@pytest.mark.parametrize(
    ("answer", "expected", "same"),
    [
        ("1.000913E+10", 10.009134e9, True),
        ("123457", 123_456.79, True),
        ("1.000914E+10", 10.009134e9, False),
        ("+1.00091300000E+10", 10.009134e9, False),
        ("2E9", 2.14e9, False),
        ("1", 0.6, False),
        ("NAN", 1, False),
        ("1.00000E999", 1, False),
    ],
)
def test_a_read_back_may_be_rounded_to_the_digits_that_it_shows(answer, expected, same):
    assert scpi.same(answer, expected) == same
