"""A random day, typed in a random way, is read as that day, or a message names the column that was
not. DANT_SHEETS sets the number of tries."""

import csv
import datetime as dt
import os
import random
import warnings

import dant
import numpy as np
import xlsxwriter
from dant.tables import vocabulary

TRIES = int(os.environ.get("DANT_SHEETS", "400"))
DAY = dt.datetime(2030, 3, 4)
KILOGRAMS = {"kg": 1, "t": 1000, "g": 0.001, "lb": 0.45359237}
MINUTES = {"min": 1, "s": 1 / 60, "h": 60}
# Of a language that dant does not know.
FOREIGN = {"weight": "Paino", "service": "Kesto", "window": "Aikaväli"}
FOREIGN |= {"window start": "Alkaen", "window end": "Viimeistään"}
TIME_FORMS = [
    lambda t: f"{t:%H:%M}",
    lambda t: f"{t.hour}:{t:%M:%S}",
    lambda t: f"{t.hour}h{t.minute or ''}",
    lambda t: f"{t.hour}.{t:%M}",
    lambda t: f"{t.hour}.{t:%M} Uhr",
    lambda t: f"{t.hour}{t:%M}",
    lambda t: f"{t:%H%M}",
    lambda t: f"{t.hour % 12 or 12}{t.strftime(':%M') * bool(t.minute)}{t:%p}".lower(),
    lambda t: f"{t:%I:%M %p}",
    lambda t: str(t.hour * 60 + t.minute),
    lambda t: f"{t:%d.%m.%Y %H:%M}",
    lambda t: f"{t:%d/%m/%Y %H:%M}",
    lambda t: f"{t:%Y-%m-%dT%H:%M:%S}+01:00",
    lambda t: t.time(),
    lambda t: t,
]


def random_day(rng):
    """Rows of an id, a position in seconds of arc, kilograms, minutes of service, a window, the
    cost of a minute's lateness, and the most lateness."""
    north, east = rng.randint(-60, 60) * 3600 + 1800, rng.randint(-170, 170) * 3600 + 1800
    rows = [["", north, east, 0, 0, 6 * 60, 20 * 60, 0, 0]]
    for stop in range(rng.randint(2, 12)):
        place = north + rng.randint(-600, 600), east + rng.randint(-600, 600)
        start = rng.randrange(7 * 60, 15 * 60, 15)
        window = start, start + rng.choice([60, 90, 240])
        rows.append([f"K{stop}", *place, rng.randint(1, 900), rng.choice([3, 6, 15, 30]), *window])
        rows[-1] += rng.choice([0.5, 1, 3]), rng.choice([15, 30, 90])
    return rows


class Typist:
    def __init__(self, rng):
        self.rng, self.language = rng, rng.choice(list(vocabulary.languages().values()))
        self.delimiter = rng.choice([",", ";", "\t", None])
        self.point = rng.choice(".,") if self.delimiter else "."

    def word(self, section, key):
        if key in FOREIGN and section != "fleet" and self.rng.random() < 0.02:
            return FOREIGN[key]
        names = self.language[section].get(key) or vocabulary.preferred(section, key)
        name = self.rng.choice(names)
        return self.rng.choice([name, name.upper(), name.title(), name.replace(" ", "_")])

    def number(self, value):
        return f"{value:.12g}".replace(".", self.point) if self.delimiter else value

    def amounts(self, heading, values, sizes):
        """With the unit in the heading, or one in each cell."""
        rng, unit = self.rng, self.rng.choice(list(sizes))
        if rng.random() < 0.6:
            heading += rng.choice([f" ({unit})", f" [{unit}]", f"_{unit}"])
            return heading, [(value and self.number(value / sizes[unit])) or "" for value in values]
        units = [rng.choice([unit, unit, min(sizes, key=sizes.get)]) for _ in values]
        texts = (f"{v / sizes[u]:.12g} {u}" * bool(v) for v, u in zip(values, units, strict=True))
        return heading, [text.replace(".", self.point) for text in texts]

    def rates(self, heading, values):
        """Costs for each minute, typed by the minute or by the hour."""
        words = self.language["words"]
        per_hour = f" {words['per'][0]} {self.language['units'].get('h', words['hourly'])[0]}"
        unit, size = self.rng.choice([("", 1), (" (€/min)", 1), ("/h", 60), (per_hour, 60)])
        return heading + unit, [self.number(value * size) if value else "" for value in values]

    def angles(self, seconds, letters, form):
        def angle(value):
            letter, (degrees, rest) = letters[value < 0], divmod(abs(value), 3600)
            return [
                f"{value / 3600:.7f}".replace(".", self.point),
                f"{abs(value) / 3600:.7f}° {letter}".replace(".", self.point),
                f"{degrees}°{rest // 60:02}'{rest % 60:02}\"{letter}",
                f"{letter} {degrees}° {rest / 60:.5f}'",
            ][form]

        return list(map(angle, seconds))

    def columns(self, day):
        """By what they state, pairs of a heading and its cells."""
        rng, (ids, north, east, weights, services, *bounds, costs, most) = (
            self.rng,
            zip(*day, strict=True),
        )
        form, time = rng.randrange(4), rng.choice(TIME_FORMS)
        axes = self.angles(north, "NS", form), self.angles(east, "EW", form)
        times = [[time(DAY + dt.timedelta(minutes=minutes)) for minutes in side] for side in bounds]
        place = list(
            zip((self.word("stops", a) for a in ("latitude", "longitude")), axes, strict=True)
        )
        if rng.random() < 0.3:
            pairs = list(map(rng.choice([", ", "; ", " "]).join, zip(*axes, strict=True)))
            place = [(rng.choice(["GPS", "lat, lon", "Position"]), pairs)]
        window = list(
            zip((self.word("stops", f"window {s}") for s in ("start", "end")), times, strict=True)
        )
        if rng.random() < 0.4:
            dash = rng.choice(["-", " - ", "\u2013", f" {self.language['words']['until'][0]} "])
            window = [
                (
                    self.word("stops", "window"),
                    [f"{a}{dash}{b}" for a, b in zip(*times, strict=True)],
                )
            ]
        return {
            "ids": [
                (
                    self.word("stops", "id"),
                    [self.word("words", "depot").replace("_", " "), *ids[1:]],
                )
            ],
            "coordinates": place,
            "demands": [self.amounts(self.word("loads", "weight"), weights, KILOGRAMS)],
            "service_times": [self.amounts(self.word("stops", "service"), services, MINUTES)],
            "time_windows": window,
            "lateness_costs": [self.rates(self.word("stops", "late cost"), costs)],
            "max_lateness": [self.amounts(self.word("stops", "most lateness"), most, MINUTES)],
        }

    def save(self, name, columns, order):
        columns = self.rng.sample(columns, len(columns))
        rows = [[heading for heading, _ in columns]]
        rows += ([cells[row] for _, cells in columns] for row in order)
        if self.delimiter:
            with open(f"{name}.csv", "w", newline="", encoding="utf-8") as file:
                csv.writer(file, delimiter=self.delimiter).writerows(rows)
            return f"{name}.csv"
        with xlsxwriter.Workbook(f"{name}.xlsx") as book:
            sheet = book.add_worksheet()
            codes = {dt.time: "hh:mm", dt.datetime: "dd.mm.yyyy hh:mm"}
            for at, row in enumerate(rows):
                for column, cell in enumerate(row):
                    shown = book.add_format({"num_format": codes.get(type(cell), "General")})
                    sheet.write(at, column, cell, shown)
        return f"{name}.xlsx"


def misread(instance, day, order):
    """The parts of the instance that are not the day's. Loads are compared as shares of a van."""
    rows = [day[0], *(day[row] for row in order if row)]
    numbers = np.array([row[1:] for row in rows], dtype=float)
    expected = {
        "coordinates": numbers[:, :2] / 3600,
        "demands": numbers[:, 2] / 2000 * instance.fleet[0].capacity,
        "service_times": numbers[:, 3],
        "time_windows": numbers[:, 4:6],
        "lateness_costs": numbers[:, 6],
        "max_lateness": numbers[:, 7],
    }
    if list(instance.ids[1:]) != [row[0] for row in rows[1:]]:
        return ["ids"]
    found = {name: getattr(instance, name) for name in expected}
    return [
        name
        for name, values in found.items()
        if values is None or not np.allclose(values, expected[name], rtol=1e-8, atol=1e-6)
    ]


def test_a_day_is_read_alike_however_typed_or_the_cause_is_named():
    quiet = 0
    for seed in range(TRIES):
        rng = random.Random(seed)
        day, typist = random_day(rng), Typist(rng)
        columns, order = typist.columns(day), rng.sample(range(len(day)), len(day))
        stops = typist.save(
            "stops", [column for part in columns.values() for column in part], order
        )
        capacity = typist.amounts(typist.word("fleet", "capacity"), [2000], KILOGRAMS)
        fleet = typist.save("fleet", [capacity, (typist.word("fleet", "name"), ["V1"])], [0])
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                parts, errors = misread(dant.read(stops, fleet=fleet), day, order), []
            except dant.InputError as error:
                parts, errors = [], [str(error)]
        messages = [*errors, *(str(warning.message) for warning in caught)]
        headings = {part: [repr(column[0]) for column in found] for part, found in columns.items()}
        headings["demands"].append(repr(capacity[0]))
        headings["any"] = [name for names in headings.values() for name in names]
        for names in map(headings.get, ["any"] if errors else parts):
            assert any(name in text for name in names for text in messages), (seed, names, messages)
        quiet += not messages
    assert quiet > 0.7 * TRIES
