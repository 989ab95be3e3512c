"""From a message's English to its code and particulars, and from those to its Japanese.

Messages travel as plain English strings: through exceptions, step files and pytest's workers, and
out of drivers, which cannot import this. So each is recognised by its English when it is recorded.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from operator import itemgetter

from rfconform.messages import (
    analysis,
    bench,
    drivers,
    emissions,
    evaluate,
    formats,
    plan,
    procedures,
    run,
    standards,
    store,
    sweeps,
    testing,
    transmitter_off,
)
from rfconform.messages.text import Text
from rfconform.results import Message

_MODULES = (
    analysis,
    bench,
    emissions,
    evaluate,
    formats,
    plan,
    procedures,
    run,
    standards,
    store,
    sweeps,
    testing,
    transmitter_off,
)
TEXTS = {
    f"{module.__name__.rpartition('.')[2]}.{name.lower()}": text
    for module in _MODULES
    for name, text in vars(module).items()
    if isinstance(text, Text)
} | {f"drivers.{english}": Text(english, ja) for english, ja in drivers.JAPANESE.items()}
_JOINED = {
    "sentences": Text("{first} {rest}", "{first}{rest}"),
    "list": Text("{first}, {rest}", "{first}、{rest}"),
}
_ALL = TEXTS | _JOINED
_MOST_LETTERS = 1500  # a plug-in may say pages, and the time to read them grows steeply
_MOST_SENTENCES = 6  # in one message
_UNKNOWN = "次の内容が記録されています：{}"


def coded(sentences: Iterable[str | None]) -> dict[str, Message]:
    """Those that are known, and the messages among their particulars, by their English."""
    found = {}
    for said in dict.fromkeys(sentences):
        if said and (message := _recognised(said)):
            found[said] = message
            found |= coded(message.particulars[name] for name in _translated(message))
    return found


def in_japanese(
    said: str, recorded: Mapping[str, Message], term: Callable[[str], str] = str
) -> str:
    """`recorded` knows messages whose English has changed since. `term` translates names."""

    def translated(words: str) -> str:
        for message in filter(None, (recorded.get(words), _recognised(words))):
            with suppress(KeyError):  # another release's code or particulars
                inner = {name: message.particulars[name] for name in _translated(message)}
                if all(len(each) < len(words) for each in inner.values()):
                    inner = {name: translated(each) for name, each in inner.items()}
                    return _ALL[message.code].japanese.format_map(message.particulars | inner)
        return f"「{words}」" if re.search("[a-z]{4}", japanese := term(words)) else japanese

    japanese = translated(said)
    return _UNKNOWN.format(japanese) if japanese == f"「{said}」" else japanese


def _translated(message: Message) -> list[str]:
    return re.findall(r"(?<!「)\{(\w+)}", _ALL[message.code].japanese)


def _recognised(said: str) -> Message | None:
    return _best_reading(said)[1]


@lru_cache(maxsize=4096)
def _best_reading(said: str) -> tuple[int, Message | None]:
    """That which leaves the least of it to particulars, with the number of letters it explains."""
    if len(said) > _MOST_LETTERS:
        return 0, None
    readings = [*_as_one(said)]
    code, between = ("sentences", r"(?<=\.) ") if said.endswith(".") else ("list", ", ")
    for gap in islice(re.finditer(between, said), _MOST_SENTENCES):
        first, rest = said[: gap.start()], said[gap.end() :]
        if _as_one(first) and _recognised(rest):
            readings.append(Message(code, {"first": first, "rest": rest}))
    return max(((_explained(m), m) for m in readings), key=itemgetter(0), default=(0, None))


@lru_cache(maxsize=4096)
def _as_one(said: str) -> list[Message]:
    found = ((code, text.particulars_in(said)) for code, text in TEXTS.items())
    return [Message(code, particulars) for code, particulars in found if particulars is not None]


def _explained(message: Message) -> int:
    inner = (_best_reading(message.particulars[name])[0] for name in _translated(message))
    return len("".join(_ALL[message.code].fixed)) + sum(inner)
