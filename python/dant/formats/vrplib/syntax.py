"""The keys and sections of a VRPLIB file, in whatever order they come."""

import re
from dataclasses import dataclass, field

from dant.errors import InputError
from dant.formats.vrplib.sections import Section, scalar
from dant.phrasing import quoted
from dant.tables.files.text import line_at

KEYS = {
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "SERVICE_TIME"),
    *("DISTANCE", "VEHICLES_MAX_DURATION", "VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    *("BEST_KNOWN", "OPTIMAL_VALUE", "VEHICLES_MAX_DISTANCE", "VEHICLES_MAX_RELOADS"),
}
SECTIONS = {
    *("NODE_COORD", "DISPLAY_DATA", "EDGE_WEIGHT", "DEPOT", "DEMAND", "SERVICE_TIME"),
    *("TIME_WINDOW", "CAPACITY", "VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST"),
    *("VEHICLES_MAX_DURATION", "VEHICLES_MAX_DISTANCE", "VEHICLES_MAX_RELOADS", "VEHICLES_DEPOT"),
    *("VEHICLES_RELOAD_DEPOT", "VEHICLES_ALLOWED_CLIENTS", "MUTUALLY_EXCLUSIVE_GROUP"),
    *("LINEHAUL", "BACKHAUL", "PRIZE", "RELEASE_TIME", "PICKUP_AND_DELIVERY"),
}

# A line that starts with neither a number nor a word for one.
_HEADING = re.compile(
    r"""\n[^\S\n]*"?(?![-+.,;"\d\s]|(?:inf|infinity|nan)\b)([^\s:;,="]+)([^\n]*)""", re.IGNORECASE
)
_COMMENT = re.compile(r"^[^\S\n]*#.*", re.MULTILINE)
_NUMBER = re.compile(r"[-+.,\d\s]+")
# Words and then a number, as a key in another spelling would be.
_LIKE_A_KEY = re.compile(r"([a-z_ ]{1,60}?)[\s:=]{1,9}[\d.]+", re.IGNORECASE)


@dataclass
class Document:
    # Each key's value and line number.
    keys: dict[str, tuple[str, int]] = field(default_factory=dict)
    sections: dict[str, Section] = field(default_factory=dict)
    # Whether it ends with EOF, and so is not truncated.
    whole: bool = False

    def word(self, key: str) -> str:
        return self.keys.get(key, ("", 0))[0].upper()

    def error(self, key: str, cause: str) -> InputError:
        return InputError(f"line {self.keys[key][1]}: {key}: {cause}")

    def number(self, key: str) -> float | None:
        if key not in self.keys:
            return None
        text, line = self.keys[key]
        value = scalar(text, f"line {line}: {key}")
        if not value >= 0:
            raise self.error(key, f"{quoted(text)} is not a number of at least 0")
        return value

    def count(self, key: str) -> int | None:
        value = self.number(key)
        if value is not None and not (value.is_integer() and value >= 1):
            raise self.error(key, f"{quoted(self.keys[key][0])} is not a whole number above 0")
        return None if value is None else int(value)


def parse(text: str, source: object, doubts: list[str]) -> Document:
    document = Document()
    if "#" in text:
        text = _COMMENT.sub("", text)
    headings = _HEADING.finditer("\n" + text)
    following = next(headings, None)
    line, counted_to = 1, 0
    while heading := following:
        following = next(headings, None)
        # Offsets into `text` are one less than those into what was searched.
        line += text.count("\n", counted_to, heading.start())
        counted_to, end = heading.start(), following.start() if following else len(text)
        name, value = heading[1].upper(), heading[2].strip().lstrip(':=;,"\t ').rstrip(';,"\t ')
        rest = text[heading.end() - 1 : end]
        started = bool(document.keys or document.sections)
        if name.endswith("_SECTION"):
            _add_section(
                document, Section(name, text, heading.end(1) - 1 + _colon(heading[2]), end)
            )
            continue
        if name == "EOF" and following is None and not re.search(r"\d", rest):
            document.whole = True
            return document
        is_number = _NUMBER.fullmatch(value)
        if name in KEYS and (started or is_number or ":" in heading[2] or heading[1].isupper()):
            if name != "COMMENT" and document.keys.get(name, (value,))[0] != value:
                raise InputError(f"line {line}: {name} is given twice, with different values")
            document.keys[name] = value.strip(), line
        elif heading[2].lstrip().startswith(":") and heading[1].isupper():
            if is_number:
                raise InputError(
                    f"line {line}: {name} is not supported, and may change the problem"
                )
            doubts.append(f"{source}, line {line}: the unknown key {name} was ignored")
        elif not started and _is_title(heading[0].strip()):
            continue
        elif name != "EOF":
            raise InputError(
                f"line {line}: {quoted(heading[0].strip())} is no key, section or number"
            )
        if stray := re.search(r"\d", rest):
            line = line_at(text, heading.end() - 1 + stray.start())
            raise InputError(f"line {line}: these numbers belong to no section")
    last = list(document.sections.values())[-1:]
    if last and last[0].name != "DEPOT_SECTION" and text[-1:].strip():
        doubts.append(f"{source} ends without EOF or a line break; is it truncated?")
    return document


def _is_title(line: str) -> bool:
    shown = _LIKE_A_KEY.fullmatch(line)
    return not (shown and ("_" in shown[1] or shown[1].upper().replace(" ", "_") in KEYS))


def _colon(rest: str) -> int:
    """The length of a colon after a section's name."""
    return rest.index(":") + 1 if rest.lstrip().startswith(":") else 0


def _add_section(document: Document, section: Section) -> None:
    name = section.name.removesuffix("_SECTION")
    if name not in SECTIONS:
        raise section.error("this section is not supported, and would change the problem")
    if name in document.sections:
        raise section.error("this section is given twice")
    document.sections[name] = section
