"""Types an address as a clerk might, in several random ways at once."""

import re
from collections.abc import Callable, Mapping, Sequence
from random import Random
from typing import NamedTuple

from mapped_houses import House, unaccented

Change = Callable[[str], str]
# Changes a word at a position that is neither its first nor its last.
Slip = Callable[[str, int], str]

# A slip is made only in a word of this many letters, or more.
_SLIP_WORD = re.compile(r"[^\W\d]{6,}")


class Language(NamedTuple):
    # For each pattern in a street's name, what may stand in its place.
    abbreviations: Mapping[str, Sequence[str]]
    accents: Sequence[Change]
    # Templates of {street} and {number}.
    orders: Sequence[str]
    # Templates of {line}, which is the street with its number, and of a small number {n}.
    flats: Sequence[str]
    names: Sequence[str]


class Ways(NamedTuple):
    languages: Mapping[str, Language]
    slips: Sequence[Slip]
    spacings: Sequence[Change]
    numbers: Sequence[Change]
    # Templates of {line}, {postcode}, {town}, {country} and the country's {code}.
    towns: Sequence[str]
    # Templates of {name} and {address}.
    addressees: Sequence[str]
    # Changes to the whole text.
    finishes: Sequence[Change]


class Typed(NamedTuple):
    text: str
    house: House
    # The street's name with its slip, if any, and with no other change.
    street: str
    # Whether the text has the town or its postcode.
    names_town: bool


def replacing(pattern: str, replacement: str) -> Change:
    return lambda text: re.sub(pattern, replacement, text)


def _spelt_out(text: str) -> str:
    pairs = {"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue", "ß": "ss"}
    return text.translate(str.maketrans(pairs))


TUNING = Ways(
    languages={
        "de": Language(
            abbreviations={
                r"(?<=[Ss])tra(ss|ß)e$": ["tr.", "tr.", "tr", "traße"],
                r"(?<=[Pp])latz$": ["l."],
                r"\bSankt\b": ["St."],
            },
            accents=[unaccented, _spelt_out],
            orders=["{street} {number}"] * 4 + ["{number} {street}"],
            flats=["{line}, {n}. Stock", "{line}, Whg. {n}", "{line} Top {n}"],
            names=["Muster AG", "Bäckerei Frick", "Anna Büchel", "Hasler Transporte GmbH"],
        ),
        "fr": Language(
            abbreviations={
                r"^Avenue\b": ["Av.", "Ave", "av"],
                r"^Boulevard\b": ["Bd", "Bd.", "Blvd"],
                r"^Place\b": ["Pl."],
                r"^Route\b": ["Rte"],
                r"^Chemin\b": ["Ch."],
                r"\b[Ss]aint\b": ["St"],
            },
            accents=[unaccented],
            orders=["{number} {street}"] * 3 + ["{number}, {street}", "{street} {number}"],
            flats=["{line}, Apt {n}", "{line}, {n}e étage"],
            names=["Dupont SARL", "Boulangerie Martin", "Marie Rossi"],
        ),
    },
    slips=[
        lambda word, at: word[:at] + word[at + 1 :],
        lambda word, at: word[:at] + word[at] + word[at:],
        lambda word, at: word[:at] + word[at + 1] + word[at] + word[at + 2 :],
    ],
    spacings=[replacing("-", " "), replacing(r"(?<=\w)(?=str(asse|aße|\.)?$|weg$)", " ")],
    numbers=[str.upper, replacing(r"(?<=\d)(?=[a-z])", " ")],
    towns=[
        "{line}, {town}",
        "{line}, {postcode} {town}",
        "{line} {postcode} {town}",
        "{line}, {postcode} {town}, {country}",
        "{line}, {postcode}",
    ],
    addressees=["{name}, {address}"],
    finishes=[str.lower, str.upper],
)
_COUNTRY_CODES = {"Liechtenstein": ("FL", "LI"), "Monaco": ("MC",), "France": ("F", "FR")}


def retype(house: House, language: str, ways: Ways, random: Random, slips: bool = True) -> Typed:
    local = ways.languages[language]

    def changed(text: str, changes: Sequence[Change], share: float) -> str:
        return random.choice(changes)(text) if random.random() < share else text

    slipped = street = house.street
    if slips and random.random() < 0.25:
        slipped = street = _with_slip(street, ways.slips, random)
    for pattern, forms in local.abbreviations.items():
        if random.random() < 0.55:
            street = re.sub(pattern, random.choice(forms), street)
    street, number = changed(street, ways.spacings, 0.3), changed(house.number, ways.numbers, 0.4)
    text = random.choice(local.orders).format(street=street, number=number)
    if random.random() < 0.2:
        text = random.choice(local.flats).format(line=text, n=random.randint(2, 6))
    with_town = _with_town(text, house, ways.towns, random) if random.random() < 0.7 else None
    text = with_town or text
    if random.random() < 0.2:
        text = random.choice(ways.addressees).format(name=random.choice(local.names), address=text)
    text = changed(changed(text, local.accents, 0.5), ways.finishes, 0.4)
    return Typed(text, house, slipped, with_town is not None)


def _with_slip(street: str, slips: Sequence[Slip], random: Random) -> str:
    if not (words := _SLIP_WORD.findall(street)):
        return street
    word = random.choice(words)
    return street.replace(word, random.choice(slips)(word, random.randrange(1, len(word) - 1)), 1)


def _with_town(line: str, house: House, templates: Sequence[str], random: Random) -> str | None:
    code = random.choice(_COUNTRY_CODES.get(house.country, ("",)))
    parts = {"town": house.town, "postcode": house.postcode, "country": house.country, "code": code}
    known = {"line": line} | {name: part for name, part in parts.items() if part}
    usable = [form for form in templates if set(re.findall(r"{(\w+)}", form)) <= known.keys()]
    return random.choice(usable).format(**known) if usable else None
