"""An address without what clerks add to it. Nominatim finds nothing if a word is not on its map."""

import re

from dant.addresses.spelling import split, word_list


def without_extras(address: str) -> str:
    """The address without a company or a person in front, a flat or a floor, and remarks. It is
    empty if there is nothing to leave out, or if nothing of a street would remain."""
    parts = [part.split() for part in re.split("[,;]", re.sub(r"\(.*?\)", ",", address))]
    parts = [kept for part in parts if (kept := _without_company(_without_units(part)))]
    of_streets = (at for at, part in enumerate(parts) if _may_be_a_street(part))
    first = next(of_streets, len(parts))
    # In "Im Feld, 12", the street stands before the first part that has a number.
    if 0 < first < len(parts) and len(parts[first]) == 1 and _is_number(parts[first][0]):
        first -= 1
    shorter = ", ".join(" ".join(part) for part in parts[first:] if not all(map(_is_remark, part)))
    return shorter if len(split(shorter)) < len(split(address)) else ""


def _without_units(tokens: list[str]) -> list[str]:
    """Drops such as "Top 3" and "2nd floor"."""
    at = next((at for at, token in enumerate(tokens) if _is_of(token, "units")), None)
    if at is None:
        return tokens
    before, after = tokens[:at], tokens[at + 1 :]
    is_ordinal = before and re.fullmatch(r"\d{1,2}(\.|[^\W\d]{2,4}|[º°ª])", before[-1])
    if is_ordinal:
        return _without_units(before[:-1] + after)
    if after and (_is_number(after[0]) or len(after[0]) == 1):
        return _without_units(before + after[1:])
    return [*before, tokens[at], *_without_units(after)]


def _without_company(tokens: list[str]) -> list[str]:
    """Drops all up to a legal form such as "GmbH", unless a street has begun by then, and a
    remark behind a house number."""
    if len(tokens) > 2 and _is_number(tokens[-2]) and _is_remark(tokens[-1]):
        return tokens[:-1]
    for at, token in enumerate(tokens):
        if any(word.names_a_kind for word in split(token)):
            break
        if at and _is_remark(token):
            return tokens[at + 1 :]
    return tokens


def _may_be_a_street(tokens: list[str]) -> bool:
    return any(word.is_number or word.names_a_kind for word in split(" ".join(tokens)))


def _is_number(token: str) -> bool:
    return token.lstrip("#")[:1].isdecimal()


def _is_remark(token: str) -> bool:
    return _is_of(token, "remarks")


def _is_of(token: str, key: str) -> bool:
    return "".join(word.text for word in split(token)) in word_list(key)
