"""Which columns belong to the pickup and which to the delivery, where a shipment has one row."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from dant.formats.sheets import ends
from dant.formats.sheets.ends import DELIVERY, OF_A_SHIPMENT, PICKUP
from dant.formats.sheets.stops import hours, roles
from dant.formats.sheets.stops.positions import end_columns
from dant.formats.sheets.stops.positions.addresses import SUFFICIENT_PARTS
from dant.formats.sheets.stops.positions.places import has_longitude_first
from dant.formats.sheets.stops.roles import ADDRESS, DEGREES, PLACES, PLANE, STREET, TIMES, WINDOWS
from dant.phrasing import listed, quoted
from dant.tables.columns import amounts
from dant.tables.headings.table import Alternate, Table
from dant.tables.values import units

# By column, its heading without the word for its end.
HeadingByColumn = dict[int, str]


class Pair(NamedTuple):
    """The columns that have a role at the two ends. They are the same if one holds for both."""

    pickup: int | None
    delivery: int | None


def assign_shipment_ends(table: Table, doubts: list[str], *, has_costs: bool) -> dict[str, Pair]:
    """If the rows have two ends, gives the columns of their places and times their roles, and
    returns those of each role. The table reads the delivery's column, or else the pickup's."""
    for match in table.matches:
        for role in match.keys() & roles.OF_ENDS:
            del match[role]
    places = _place_headings(table)
    if not _has_two_ends(table, places, doubts, has_costs=has_costs):
        _choose_for_all(table)
        return {}
    times = {end: _time_headings(table, end, places) for end in OF_A_SHIPMENT}
    views = {end: end_columns.end_table(table, end, places[end] | times[end]) for end in times}
    axes = [end_columns.assign_place(view, doubts) for view in views.values()]
    for end, view in views.items():
        _assign_times(view)
        if not any(role in view for role in (*PLACES, *SUFFICIENT_PARTS)):
            raise table.missing(f"the place of the {end}", f"{end} latitude")
    if all(axes) and axes[0] != axes[1]:
        raise table.header_error(
            f"the pickups have {' and '.join(axes[0])}, but the deliveries {' and '.join(axes[1])};"
            " write the positions of both in one way"
        )
    of_ends = {at for view in views.values() for at in view.columns.values()}.union(*times.values())
    rest = {at: table.header[at] for at in table.free_columns() if at not in of_ends}
    shared = table.view(rest, roles.headings(), "")
    hours.assign_times(shared)
    for role in table.columns.keys() & roles.OF_ENDS:
        del table.columns[role]
    return {
        role: _assign_pair(table, role, sources)
        for role, sources in _sources(views, shared)
        if any(role in source for source in sources)
    }


def _place_headings(table: Table) -> dict[str, HeadingByColumn]:
    """The free columns with places, by their end. Those of no end are under ""."""
    found: dict[str, HeadingByColumn] = {PICKUP: {}, DELIVERY: {}, "": {}}
    by_cells: dict[str, HeadingByColumn] = {PICKUP: {}, DELIVERY: {}}
    for at in table.free_columns():
        if of_an_end := ends.place_of_an_end(table.header[at], OF_A_SHIPMENT):
            found[of_an_end[0]][at] = of_an_end[1]
            continue
        for end, keys in OF_A_SHIPMENT.items():
            if heading := end_columns.place_heading(table, at, keys):
                by_cells[end][at] = heading
                break
        else:
            is_a_place = table.matches[at].keys() & {*ends.PLACES}
            found[""] |= {at: table.header[at]} if is_a_place else {}
    for end, headings in () if _positions(table, found[""]) else by_cells.items():
        found[end] |= {at: heading for at, heading in headings.items() if heading != ADDRESS}
    # A column "source" or "recipient" has addresses only if nothing else says where a stop is.
    if not (any(_positions(table, one) for one in found.values()) or _has_address(found[""])):
        for end, headings in by_cells.items():
            found[end] |= {} if _has_address(found[end]) else headings
    return found


def _has_two_ends(
    table: Table, places: dict[str, HeadingByColumn], doubts: list[str], *, has_costs: bool
) -> bool:
    """Whether the rows are shipments. If not, warns of any end whose place is left out."""
    chosen = table.chosen.headings
    if any(role.startswith(PICKUP) for role in chosen.keys() & roles.OF_ENDS):
        places[DELIVERY] |= {} if _has_place(table, places[DELIVERY]) else places[""]
        return True
    positions = {end: _positions(table, headings) for end, headings in places.items()}
    has_own = bool(positions[""] or chosen.keys() & {*PLACES})
    is_chosen = any(f"{DELIVERY} {role}" in chosen for role in ends.PLACES)
    has_both = _has_place(table, places[PICKUP]) and (
        is_chosen or _has_place(table, places[DELIVERY])
    )
    # Beside the positions of the deliveries or a matrix, a sender's address is only a remark.
    if has_both and not has_own and (positions[PICKUP] or not (positions[DELIVERY] or has_costs)):
        return True
    unread = positions[PICKUP] if has_own else {}
    if not positions[PICKUP] and (has_own or has_both or _has_address(places[""])):
        unread = _addresses(table, places[PICKUP])
    for end, found in (PICKUP, unread), (DELIVERY, positions[DELIVERY] if has_own else {}):
        if found:
            doubts.append(_doubt_unread(table, end, found))
            table.ignored.update(found.values())
    return False


def _doubt_unread(table: Table, end: str, columns: Mapping[str, int]) -> str:
    named = listed([quoted(table.names[at]) for at in columns.values()])
    if end == PICKUP and not table.chosen.headings.keys() & {*PLACES}:
        way = "add " + " ".join(table.option(f"{end} {role}", at) for role, at in columns.items())
    else:
        way = 'name the columns of both ends, as in --column "pickup latitude=HEADING"'
    ignore = table.options_to_ignore(columns.values())
    return (
        f"each row is read as one stop, and no vehicle goes to the place in {named}. If a row is a"
        f" shipment with two ends, {way}; if not, add {ignore}"
    )


def _roles(headings: HeadingByColumn) -> dict[str, int]:
    known = roles.headings()
    return {role: at for at, heading in reversed(headings.items()) for role in known.match(heading)}


def _filled_roles(table: Table, headings: HeadingByColumn) -> dict[str, int]:
    """The roles of those columns that are not empty."""
    return _roles({at: heading for at, heading in headings.items() if table.sample(at)})


def _positions(table: Table, headings: HeadingByColumn) -> dict[str, int]:
    """By role, the columns that give whole positions, if any do."""
    found = _filled_roles(table, headings)
    if "position" in found and not end_columns.holds_positions(table, found["position"]):
        del found["position"]
    axes = next((axes for axes in (DEGREES, PLANE, ("position",)) if found.keys() >= {*axes}), ())
    return {axis: found[axis] for axis in axes}


def _addresses(table: Table, headings: HeadingByColumn) -> dict[str, int]:
    found = _filled_roles(table, headings)
    return {role: found[role] for role in (ADDRESS, STREET) if role in found}


def _has_address(headings: HeadingByColumn) -> bool:
    return not _roles(headings).keys().isdisjoint((ADDRESS, STREET))


def _has_place(table: Table, headings: HeadingByColumn) -> bool:
    return not _filled_roles(table, headings).keys().isdisjoint((*PLACES, *SUFFICIENT_PARTS))


def _choose_for_all(table: Table) -> None:
    """Where each row is one stop, --column may still call its window the "delivery window"."""
    for role in table.columns.keys() & roles.OF_ENDS:
        for chosen in table.chosen.headings, table.chosen.units:
            if role in chosen:
                chosen[role.removeprefix(f"{DELIVERY} ")] = chosen.pop(role)
        table.columns[role.removeprefix(f"{DELIVERY} ")] = table.columns.pop(role)


def _time_headings(
    table: Table, end: str, places: Mapping[str, HeadingByColumn]
) -> HeadingByColumn:
    # The keys of words such as "pickup", and of those such as "from".
    found, (noun, preposition) = HeadingByColumn(), OF_A_SHIPMENT[end]
    other = OF_A_SHIPMENT[DELIVERY if end == PICKUP else PICKUP][:1]
    for at in table.free_columns():
        heading = table.header[at]
        if at in places[PICKUP] or at in places[DELIVERY]:
            continue
        rest = _time_heading(heading, noun)
        # "Time from" is a window's start, and "pickup to" the end of the pickup's window.
        if not (rest or table.matches[at].keys() & TIMES or _time_heading(heading, *other)):
            rest = _time_heading(heading, preposition)
        found |= {at: rest} if rest else {}
    return found


def _time_heading(heading: str, key: str) -> str | None:
    rests = ends.without(heading, (key,))
    return next((rest for rest in rests if roles.headings().match(rest).keys() & TIMES), None)


def _assign_times(view: Table) -> None:
    hours.assign_times(view)
    for at in view.candidates(WINDOWS[0].whole):
        # As under "loading time (min)". A time of day has a colon.
        if view.fits(at, lambda cell: ":" not in str(cell) and amounts.duration(cell) < 240):
            view.columns.setdefault("service", at)


def _sources(views: Mapping[str, Table], shared: Table) -> Iterator[tuple[str, list[Table]]]:
    """Each role with the tables that give it to the pickup and to the delivery. An end without
    windows or a service of its own has those of the whole row."""
    for role in *PLACES, *roles.ADDRESS_PARTS:
        yield role, list(views.values())
    for kind in TIMES - {"service"}, {"service"}:
        sources = [view if view.columns.keys() & kind else shared for view in views.values()]
        yield from ((role, sources) for role in sorted(kind))


def _assign_pair(table: Table, role: str, sources: list[Table]) -> Pair:
    pair = Pair(*(source.columns.get(role) for source in sources))
    end, source = (PICKUP, sources[0]) if pair.delivery is None else (DELIVERY, sources[1])
    column = table.columns[role] = source.columns[role]
    if pair.pickup == pair.delivery:
        return pair
    table.role_prefixes[column] = f"{end} "
    table.header[column], table.matches[column] = source.header[column], source.matches[column]
    if pair.pickup is not None and pair.delivery is not None:
        table.columns[f"{PICKUP} {role}"] = pair.pickup
        table.alternates[column] = Alternate(pair.pickup, f"{PICKUP} ")
        if len({_form(source, role) for source in sources}) > 1:
            both = " and ".join(quoted(table.names[at]) for at in (pair.pickup, pair.delivery))
            raise table.header_error(f"the columns {both} differ in unit or form; give both one")
    for source in sources:
        table.chosen.headings |= (
            {role: table.names[column]} if role in source.chosen.headings else {}
        )
        table.chosen.units |= {role: source.label(role)} if role in source.chosen.units else {}
    return pair


def _form(view: Table, role: str) -> tuple[float, bool, bool]:
    """A heading's unit of time in minutes, and whether it says mm:ss or "lon, lat"."""
    label = view.label(role)
    unit = units.in_heading(label, ["time"])
    return unit.size if unit else 1.0, "m:s" in label.lower(), has_longitude_first(view, role)
