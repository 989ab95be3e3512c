"""From a message's English to its code and particulars, and from those to its Japanese.

Messages travel as plain English strings: through exceptions, step files and pytest's workers, and
out of drivers, which cannot import this. So each is recognised by its English when it is recorded.
"""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from rfconform.messages import emissions, transmitter_off
from rfconform.messages.text import Text
from rfconform.results import Message

_MODULES = (emissions, transmitter_off)
TEXTS = {
    f"{module.__name__.rpartition('.')[2]}.{name.lower()}": text
    for module in _MODULES
    for name, text in vars(module).items()
    if isinstance(text, Text)
}
_LONGEST_FIRST = sorted(TEXTS, key=lambda code: -len("".join(TEXTS[code].fixed)))
_JOINED = {
    "sentences": Text("{first} {rest}", "{first}{rest}"),
    "list": Text("{first}, {rest}", "{first}、{rest}"),
}
_ALL = TEXTS | _JOINED
_UNKNOWN = "次の内容が記録されています：{}"


def coded(sentences: Iterable[str | None]) -> dict[str, Message]:
    """Those that are known, and the messages among their particulars, by their English."""
    found = {}
    for said in dict.fromkeys(sentences):
        if said and (message := _recognised(said)):
            found[said] = message
            found |= coded(message.particulars[name] for name in _translated(message))
    return found


def in_japanese(said: str, recorded: Mapping[str, Message]) -> str:
    """`recorded` knows the messages whose English has changed since they were recorded."""
    japanese = _japanese(said, recorded)
    return _UNKNOWN.format(japanese) if japanese == f"「{said}」" else japanese


def _japanese(said: str, recorded: Mapping[str, Message]) -> str:
    for message in filter(None, (recorded.get(said), _recognised(said))):
        try:
            inner = {name: message.particulars[name] for name in _translated(message)}
            if all(len(words) < len(said) for words in inner.values()):
                inner = {name: _japanese(words, recorded) for name, words in inner.items()}
                return _ALL[message.code].japanese.format_map(message.particulars | inner)
        except KeyError:
            continue  # another release's code or particulars
    return f"「{said}」" if re.search("[a-z]{4}", said) else said


def _translated(message: Message) -> list[str]:
    return re.findall(r"(?<!「)\{(\w+)}", _ALL[message.code].japanese)


@lru_cache(maxsize=4096)
def _recognised(said: str) -> Message | None:
    code, between = ("sentences", r"(?<=\.) ") if said.endswith(".") else ("list", ", ")
    for gap in re.finditer(between, said):
        first, rest = said[: gap.start()], said[gap.end() :]
        if _single(first) and _recognised(rest):
            return Message(code, {"first": first, "rest": rest})
    return _single(said)


def _single(said: str) -> Message | None:
    for code in _LONGEST_FIRST:
        if (particulars := TEXTS[code].particulars_in(said)) is not None:
            return Message(code, particulars)
    return None
