"""Columns of a table of stops whose cells are the fleet's skills or names, whatever their headings.

Such a column is used if its heading agrees with its cells, and else draws a warning. One that
draws a warning whatever the fleet is, as "Driver name" does, binds only by --column.
"""

import re
from collections.abc import Collection, Mapping, Sequence

from dant.formats.sheets.stops.carried_columns import not_a_constraint
from dant.formats.sheets.stops.compatibility.names import loosely, names_in
from dant.formats.sheets.stops.roles import NEEDS, SKILLS, USUAL_DRIVER
from dant.model.fleet import VehicleType
from dant.phrasing import quoted
from dant.tables import vocabulary
from dant.tables.columns import hints
from dant.tables.headings.table import Table
from dant.tables.values import cells

_CONTENTS = {"skills": "skills", "driver": "drivers", "vehicle": "vehicles"}
# In a column with up to this many distinct cells, one skill among other tags is no chance.
_FEW_TAGS = 12


def assign_by_fleet(
    table: Table,
    fleet: Sequence[VehicleType],
    names: Mapping[str, list[list[str]]],
    doubts: list[str],
) -> None:
    """`names` has each vehicle type's names under "vehicle" and "driver"."""
    skills = sorted({skill for vehicle in fleet for skill in vehicle.skills})
    known = {"skills": set(map(loosely, skills))} | {
        role: {loosely(name) for aliases in names[role] for name in aliases}
        for role in ("driver", "vehicle")
    }
    _doubt_swapped_names(table, known, doubts)
    _assign_chosen_marks(table, skills)
    for at in table.free_columns():
        if not (texts := hints.labels(table, at)):
            continue
        if skill := _marked_skill(table, at, skills):
            if _is_doubted(table, at):
                table.ignored.add(at)
                doubts.append(_doubt(table, at, "skills", f"ask for the skill {quoted(skill)}"))
            else:
                table.columns.setdefault(NEEDS + skill, at)
        elif role := _role_of_cells(table.header[at], texts, known):
            if free := _sure_role(table, at, role, known[role]):
                table.columns[free] = at
            else:
                table.ignored.add(at)
                doubts.append(_doubt(table, at, role))
        elif cause := _lack(table, at, has_skills=bool(skills)):
            table.ignored.add(at)
            way = f"If that is right, add {table.option('ignore', at)}"
            doubts.append(not_a_constraint(table, at, f", as {cause} (--fleet)", way))
    if "type" in table and "type" not in table.chosen.headings:
        at = table.columns["type"]
        if role := _role_of_cells(table.header[at], hints.labels(table, at), known):
            doubts.append(_doubt(table, at, role, settled_as="type"))


def _doubt_swapped_names(table: Table, known: Mapping[str, set[str]], doubts: list[str]) -> None:
    """A fleet may name its vehicles by their drivers, and a sheet its drivers under "vehicle"."""
    for role, other in ("driver", "vehicle"), ("vehicle", "driver"):
        if role in table and role not in table.chosen.headings:
            items = _items(hints.labels(table, table.columns[role]), known[other])
            if items and items <= known[other] and items.isdisjoint(known[role]):
                doubts.append(_doubt(table, table.pass_over(role), other))


def _assign_chosen_marks(table: Table, skills: Sequence[str]) -> None:
    """A column that --column calls skills may say yes or no to the skill in its heading."""
    for role in filter(table.chosen.headings.__contains__, SKILLS):
        if skill := _marked_skill(table, table.columns[role], skills):
            table.columns[NEEDS + skill] = table.columns.pop(role)


def _is_doubted(table: Table, column: int) -> bool:
    """Whether the column looks like some constraint, whatever the fleet is."""
    named = hints.sounds_like_a_constraint(table.header[column])
    return named or bool(hints.of_cells(table, column, labels="id" in table.matches[column]))


def _items(texts: Collection[str], known: Collection[str]) -> set[str]:
    return {loosely(item) for text in texts for item in names_in(text, known)}


def _marked_skill(table: Table, column: int, skills: Sequence[str]) -> str | None:
    """The skill that a column says yes or no to, as "Crane required?" does."""
    if not all(map(cells.is_yes_or_no, hints.labels(table, column))):
        return None
    words = vocabulary.heading_words(re.sub(r"\(\w+/\w+\)", "", table.header[column]))
    bare = [word for word in words if word not in vocabulary.words("needed")]
    forms = {"".join(words), "".join(bare)} - {""}
    return next((skill for skill in skills if vocabulary.joined(skill) in forms), None)


def _role_of_cells(heading: str, texts: Sequence[str], known: Mapping[str, set[str]]) -> str | None:
    """The role whose `known` names fill the most cells, if that is more than chance."""
    announced = hints.has_word(heading, "skill", "assigned")
    if not announced:
        # Vehicles are also named by numbers, letters and towns, which any column may hold.
        texts = [] if hints.is_of_addresses(heading) else texts
        known = {role: set(filter(_is_a_word, names)) for role, names in known.items()}
    counts = {
        role: sum(not names.isdisjoint(_items([text], names)) for text in texts)
        for role, names in known.items()
    }
    role = max(counts, key=counts.__getitem__)
    if not counts[role] or announced:
        return role if counts[role] else None
    if hints.has_word(heading, "person", "remark"):
        # A customer may have a driver's name.
        only = _items(texts, known[role]) <= known[role]
        return role if only and (len(texts) > 1 or role == "skills") else None
    is_tag = role == "skills" and len(texts) <= _FEW_TAGS
    return role if is_tag or 2 * counts[role] >= len(texts) else None


def _is_a_word(name: str) -> bool:
    return not name.isdecimal() and len(name) > 1


def _sure_role(table: Table, column: int, role: str, known: set[str]) -> str | None:
    """The role to give to a column, if its heading and its cells leave no doubt."""
    heading, items = table.header[column], _items(set(table.column_texts(column)), known)
    items = {item for item in items if hints.is_label(item)}
    if hints.has_word(heading, "unbinding", "remark") or USUAL_DRIVER in table.matches[column]:
        return None
    if _is_doubted(table, column):
        return None
    # A skill that no vehicle has leaves a stop unserved, but an unknown name would be refused.
    if role == "skills" and hints.has_word(heading, "skill"):
        sure = 2 * len(items & known) >= len(items)
    else:
        sure = items <= known and hints.has_word(heading, "assigned", "needed")
    return _free_role(table, role) if sure else None


def _free_role(table: Table, role: str) -> str | None:
    """The role, or a further one of skills, that has no column with cells."""
    roles = SKILLS if role == "skills" else [role]
    roles = [one for one in roles if one in table or one not in table.chosen.headings]
    return next(
        (one for one in roles if one not in table or not table.sample(table.columns[one])), None
    )


def _doubt(
    table: Table, column: int, role: str, content: str = "", settled_as: str = "ignore"
) -> str:
    content = content or f"name {_CONTENTS[role]} of the fleet"
    free = _free_role(table, role)
    way = table.option(free or role, column)
    if not free and role in table:
        way += f" {table.option('ignore', table.columns[role])}"
    meaning = "a stop needs them" if role == "skills" else "only those may serve a stop"
    return not_a_constraint(
        table,
        column,
        f", though its cells {content}",
        f"If {meaning}, add {way}; if not, {table.option(settled_as, column)}",
    )


def _lack(table: Table, column: int, *, has_skills: bool) -> str | None:
    """What the fleet lacks for a column whose heading speaks of skills or of who is assigned."""
    heading, texts = table.header[column], hints.labels(table, column)
    if hints.has_word(heading, "harmless", "remark", "clerical", "money", "unbinding"):
        return None
    if not hints.has_word(heading, "skill", "assigned") or not any(map(_is_a_word, texts)):
        return None
    if all(map(cells.is_yes_or_no, texts)) or hints.of_cells(table, column, labels=False):
        return None
    if not hints.has_word(heading, "skill"):
        return f"the fleet has no vehicle or driver such as {quoted(texts[0])}"
    return "no vehicle has " + (
        f"a skill such as {quoted(texts[0])}" if has_skills else "any skill"
    )
