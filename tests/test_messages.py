"""Every message has both languages, and is recognised by its English."""

import re
from string import Formatter

from rfconform.messages import emissions
from rfconform.messages.catalogue import TEXTS, coded, in_japanese
from rfconform.results import Message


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
