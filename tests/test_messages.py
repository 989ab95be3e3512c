"""Every message has both languages, and is recognised by its English."""

import ast
import re
from pathlib import Path
from string import Formatter

from rfconform.messages import emissions, testing
from rfconform.messages.catalogue import TEXTS, coded, in_japanese
from rfconform.results import Message

ROOT = Path(__file__).parents[1]


def particulars(template):
    return {name: spec for _, name, spec, _ in Formatter().parse(template) if name is not None}


def example(text):
    """Each particular has a value of its own."""
    specs = particulars(text.english).items()
    figure = {"": "X{}", "s": "{} MHz"}
    return {
        name: figure[spec].format(number) if spec in figure else number
        for number, (name, spec) in enumerate(specs, 71)
    }


def test_each_message_has_its_japanese_with_the_same_particulars():
    for code, text in TEXTS.items():
        assert particulars(text.japanese) == dict.fromkeys(particulars(text.english), ""), code
        assert re.search("[、。「（ぁ-んァ-ン一-龥]", text.japanese), code


def test_no_message_is_taken_for_another():
    for code, text in TEXTS.items():
        said = text(**example(text))
        specs = particulars(text.english)
        shown = {name: format(value, specs[name]) for name, value in example(text).items()}
        assert coded([said]) == {said: Message(code, shown)}
        assert in_japanese(said, {}) == text.japanese.format(**shown)


def test_a_users_words_stay_as_they_are_even_if_they_read_as_a_message():
    name = emissions.CARRIER_SCATTERS().rstrip(".") + " {span}"
    japanese = in_japanese(emissions.LOSS_UNKNOWN(route=name, span="1–2 GHz"), {})
    assert japanese.startswith(f"経路「{name}」の損失は 1–2 GHz の範囲")


def test_the_recorded_code_outlives_a_change_of_the_english():
    then = "Nothing was saved for 1–2 GHz."
    assert in_japanese(then, {}) == f"次の内容が記録されています：「{then}」"
    recorded = {then: Message("emissions.no_trace", {"span": "1–2 GHz"})}
    assert in_japanese(then, recorded).startswith("1–2 GHz を含むトレースがありません。")
    for foreign in (Message("later.code"), Message("emissions.no_trace", {"other": "1"})):
        assert then in in_japanese(then, {then: foreign})


def literals(node):
    """Those that an expression puts together, with 7 for each particular."""
    if isinstance(node, ast.JoinedStr):
        yield "".join(p.value if isinstance(p, ast.Constant) else "7" for p in node.values)
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    elif isinstance(node, ast.BinOp | ast.IfExp | ast.List):
        for part in ast.iter_child_nodes(node):
            yield from literals(part)


def english_given_to(folder, takers):
    """The sentences that go straight to a call, an argument or a variable of such a name."""
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call):
                taker, values = ast.unparse(node.func), node.args
            elif isinstance(node, ast.Assign):
                taker, values = ast.unparse(node.targets[0]), [node.value]
            elif isinstance(node, ast.keyword):
                taker, values = node.arg or "", [node.value]
            else:
                continue
            for words in (words for value in values for words in literals(value)):
                if re.fullmatch(takers, taker) and re.search("[a-z] [a-z]", words):
                    yield path.name, words


def test_the_core_records_no_sentence_that_is_not_a_message():
    takers = r"Problem|Difference|changed|_not_shown|reason|stopped_by|.*warnings(\.append)?"
    assert list(english_given_to("src", takers)) == []


def test_what_the_shipped_drivers_say_has_its_japanese():
    takers = r".*\.(fault|warn)|InstrumentError|LinkError|Unreachable|Refused|remedy"
    found = [each for each in english_given_to("drivers", takers) if each[0] != "contract.py"]
    assert len(found) > 70
    # Figures and inner messages stand as 7, so the wording around them is what is compared.
    known = " ".join(re.sub("{.*?}", "7", text.english) for text in TEXTS.values())
    for file, words in found:
        assert all(part.strip(" '") in known for part in words.split("7")), (file, words)


def test_messages_inside_and_beside_each_other():
    lost = TEXTS["drivers.no answer within {timeout_s:g} s"](timeout_s=5)
    link = next(text for text in TEXTS.values() if " failed at " in text.english)
    error = link(resource="GPIB0::18::INSTR", command=":TRAC? TRACE1", cause=lost)
    stopped = f"{testing.AGAIN(why=error)} {testing.NOT_MERGED()}"
    japanese = in_japanese(stopped, coded([stopped]))
    assert japanese.startswith(
        "「GPIB0::18::INSTR」との通信が「:TRAC? TRACE1」で失敗しました：5 s "
    )
    assert japanese.endswith("pytest を再度実行してください。一部の結果を統合できませんでした。")
    assert not re.search("[a-z] [a-z]", japanese)
