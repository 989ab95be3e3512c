"""The Japanese for the English that results hold: the names of rows and tests, and messages."""

import re
from functools import lru_cache

from rfconform.messages.catalogue import in_japanese
from rfconform.procedures.registry import PROCEDURES
from rfconform.report import words
from rfconform.results import Results

_TERMS = {
    **{name: japanese for name, (_, japanese) in (words.FIELDS | words.INTERFERERS).items()},
    **{key: t.title[1] for name, t in PROCEDURES.items() for key in (name, t.title[0].lower())},
    "not stated": "記載なし",
    ", ": "、",
    " and ": " 及び ",
    " or ": " 又は ",
    " to ": "～",
}


@lru_cache(maxsize=1024)
def name(english: str) -> str:
    """Of a check or a clause. A lab's own words are left as they are."""
    japanese = english
    for patterns in (words.NAMES_JA, *(test.names_ja for test in PROCEDURES.values())):
        for pattern, term in patterns.items():
            japanese = re.sub(pattern, term, japanese)
    return english if japanese == english else japanese.strip()


def source(english: str, results: Results) -> str:
    """An RF source that may be on: "generator: why", perhaps after its bench's name."""
    found = re.fullmatch(
        r"(.*?)\b(transmitter|second_generator|generator)(?:: (.*))?", english, re.S
    )
    if not found:
        return sentence(english, results)
    bench, role, why = found.groups()
    return bench + _TERMS[role] + (f"：{sentence(why, results)}" if why else "")


def sentence(english: str, results: Results) -> str:
    terms = _TERMS | {results.standard.title.lower(): results.standard.title_ja}

    def term(particular: str) -> str:
        if particular.lower() in terms:
            return terms[particular.lower()]
        parts = re.split("(, | and | or | to )", name(particular))
        return "".join(terms.get(part, part) for part in parts)

    return in_japanese(english, results.messages, term)
