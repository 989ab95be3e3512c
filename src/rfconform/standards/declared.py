"""What a plan declares, held against what its standard asks for."""

from collections.abc import Mapping

from rfconform.formats.model import suggest
from rfconform.formats.text import fold, shown
from rfconform.limits.requirements import Declared, NotCovered
from rfconform.limits.rows import Choices, listed
from rfconform.standards.limit_file import Standard


def declared_of(standard: Standard, typed: Mapping[str, Choices]) -> Declared:
    """As the standard spells it, and with its defaults. Raises NotCovered."""
    keys = {fold(key): key for key in standard.declarations}
    found = set()
    for typed_key, choices in typed.items():
        if not (key := keys.get(fold(typed_key))):
            problem = f"{standard.name} asks for no declaration {shown(typed_key)}"
            raise NotCovered(problem, suggest(typed_key, keys.values()), key="declared")
        known = {fold(choice): choice for choice in standard.declarations[key].choices}
        for choice in listed(choices):
            if fold(choice) not in known:
                problem = f"{standard.name} has no {key} {shown(choice)}"
                raise NotCovered(problem, suggest(choice, known.values()), key="declared")
            found.add((key, known[fold(choice)]))
    stated = {key for key, _ in found}
    for key, declaration in standard.declarations.items():
        if declaration.default and key not in stated:
            found.add((key, declaration.default))
    return frozenset(found)


def require_declarations(standard: Standard, declared: Declared) -> None:
    """Without one, the rows that depend on it would be left out. Raises NotCovered."""
    lacking = {
        key: each.one_of
        for key, each in standard.declarations.items()
        if each.one_of and sum((key, choice) in declared for choice in each.one_of) != 1
    }
    if lacking:
        problem = f"{standard.name} needs one declared {' and one '.join(lacking)}"
        choices = "; ".join(f"{key} is one of: {', '.join(each)}" for key, each in lacking.items())
        example = ", ".join(f"{key}: {each[0]}" for key, each in lacking.items())
        remedy = f"add it to the plan, as in declared: {{{example}}}. The {choices}"
        raise NotCovered(problem, remedy, key="declared")


def in_words(standard: Standard, declared: Declared) -> dict[str, str]:
    """In the standard's order."""
    chosen = {
        key: ", ".join(choice for choice in each.choices if (key, choice) in declared)
        for key, each in standard.declarations.items()
    }
    return {key: choices for key, choices in chosen.items() if choices}
