"""One message in both languages."""

import re
from dataclasses import dataclass
from functools import cached_property
from string import Formatter

_PATTERNS = {"": ".*?", "s": r"[-+\d][^,]*?"}  # by a particular's format; any other is a number


@dataclass(frozen=True)
class Text:
    """Both are format strings with the same particulars. Calling it gives the English.

    A particular with a format, such as `{level:.1f}` or `{width:s}`, is a figure. One that the
    Japanese puts in 「」 is a user's or an instrument's own words. Any other may be a message too.
    """

    english: str
    japanese: str

    def __call__(self, **particulars: object) -> str:
        return self.english.format(**particulars)

    def particulars_in(self, said: str) -> dict[str, str] | None:
        """None unless `said` is this message."""
        found = self._longest in said and self._pattern.fullmatch(said)
        return found.groupdict() if found else None

    @cached_property
    def fixed(self) -> list[str]:
        """The English between the particulars."""
        return [words for words, *_ in Formatter().parse(self.english)]

    @cached_property
    def _longest(self) -> str:
        """Looking for this first spares compiling most patterns."""
        return max(self.fixed, key=len)

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        parts = [
            re.escape(words)
            + (f"(?P<{name}>{_PATTERNS.get(spec or '', '[^ ]+?')})" if name else "")
            for words, name, spec, _ in Formatter().parse(self.english)
        ]
        return re.compile("".join(parts), re.DOTALL)
