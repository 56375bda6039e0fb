"""Drivers' sheets and timelines, and the workbook's pages for them."""

import json
import math
from itertools import pairwise
from urllib.parse import parse_qs, urlsplit

import dant
import openpyxl
import pandas as pd
import pytest
from dant.report.driver_sheets import Line, driver_sheets
from dant.report.pauses import pauses
from dant.report.timeline import BAR_OF, for_the_page, visible_events
from dant.report.units import Units
from days import random_day
from routers import town
from samples import LINE, VROOM, save

ORDERS = {
    "Order": ["depot", "1", "2"],
    "Phone": ["", "0123", ""],
    "Customer": ["Yard", "Bakery", "Florist"],
    "Street": ["Dock 1", "High St 5", "Low St 9"],
    "Email address": ["", "", "a@example.org"],
    "Town": ["Port", "Upton", "Lowick"],
    "lat": [47, 47.1, 47.2],
    "lon": [9.5, 9.5, 9.5],
    "Boxes": [0, 1, 4],
    "Pickup": [0, 2, 0],
    "Service": [0, 10, 10],
    "Window": ["07:00-18:00", "08:00-08:00", "10:00-11:00"],
}
FLEET = {
    "name": ["van"],
    "driver": ["Early shift"],
    "capacity": [9],
    "break": [30],
    "break window": ["08:30-08:30"],
}


def test_a_sheet_has_the_day_in_order_with_names_and_addresses_first():
    dant.write("plan.xlsx", dant.check(dant.read(ORDERS, fleet=FLEET), [[1, 2]]))
    page = openpyxl.load_workbook("plan.xlsx")["Drivers"]
    assert [" | ".join(filter(None, row[:7])) for row in page.values] == [
        "stop | name | address | time | window | load | remarks",
        "Vehicle 1: Early shift, van",
        "2 stops, 44.5 km, 07:43 to 10:43",
        "leave | Yard (depot) | Dock 1, Port | 07:43 | 5 boxes on board",
        "1 | Bakery (1) | High St 5, Upton | 08:00 | 08:00 to 08:00"
        " | deliver 1 box; collect 2 boxes | Phone: 0123",
        "break | until 09:00 | 08:30",
        "2 | Florist (2) | Low St 9, Lowick | 10:00 | 10:00 to 11:00 | deliver 4 boxes"
        " | wait from 09:00; Email address: a@example.org",
        "return | Yard (depot) | Dock 1, Port | 10:43 | 2 boxes on board",
    ]
    assert parse_qs(urlsplit(page["H5"].hyperlink.target).query)["destination"] == [
        "47.100000,9.500000"
    ]


@pytest.mark.parametrize(
    ("name", "address"),
    [
        ("Kundenname", "Lieferadresse"),
        ("Nom du client", "Code postal"),
        ("Full name", "Street name"),
        ("Ship-to name", "Address line 1"),
        ("Name1", "Zipcode"),
        ("Ragione sociale", "Indirizzo di consegna"),
    ],
)
def test_names_and_addresses_are_known_by_their_headings(name, address):
    others = "Product name", "Web address", "Sender address", "Road access", "Customer no"
    columns = town(1) | {name: ["", "N"], address: ["", "A"], "Nr": ["", "7"]}
    columns |= {heading: ["", "other"] for heading in others}
    (sheet,) = driver_sheets(dant.check(dant.read(columns), [[1]]))
    assert sheet.lines[1][1:3] == ("N (s1)", "A, 7")


def test_a_frames_empty_cells_stay_empty():
    attributes = {"name": ["", pd.NA], "address": ["", math.nan], "seen": ["", pd.NaT]}
    (sheet,) = driver_sheets(dant.check(dant.Instance(LINE[:2], attributes=attributes), [[1]]))
    assert sheet.lines[1] == Line("1", "1", time="10")


def test_vrooms_timestamps_are_shown_as_times_of_day():
    vehicle = VROOM["vehicles"][0] | {"breaks": [], "description": "Early"}
    day = VROOM | {
        "vehicles": [vehicle | {"time_window": [1893484800, 1893494800]}],
        "shipments": [],
    }
    plan = dant.check(dant.read(save("day.json", json.dumps(day))), [[1, 2]])
    (sheet,) = driver_sheets(plan)
    assert (sheet.title, sheet.lines[0].time) == ("Vehicle 1: Early, vehicle 5", "01 Jan 08:00 UTC")
    assert for_the_page(plan, Units(plan.instance))["ticks"][0] == (0, "08:00")


def test_an_address_stays_text_within_its_link():
    address = '=HYPERLINK("x")&api=2#"><script>\n' + "ü" * 3000
    instance = dant.Instance(costs=[[0, 1], [1, 0]], attributes={"address": ["", address]})
    dant.write("plan.xlsx", dant.check(instance, [[1]]))
    cells = [cell for row in openpyxl.load_workbook("plan.xlsx")["Drivers"] for cell in row]
    (link,) = (urlsplit(cell.hyperlink.target) for cell in cells if cell.hyperlink)
    assert (link.netloc, link.fragment) == ("www.google.com", "")
    assert parse_qs(link.query) == {"api": ["1"], "destination": [address[:150]]}


def test_a_bicycle_is_navigated_as_one_and_the_roads_are_credited(router):
    instance = dant.read(town(1), fleet=[dant.VehicleType(profile="bicycle")], roads=router.url)
    dant.write("plan.xlsx", dant.check(instance, [[1]]))
    book = openpyxl.load_workbook("plan.xlsx")
    assert book["Drivers"]["D5"].hyperlink.target.endswith("&travelmode=bicycling")
    assert {page.oddFooter.left.text for page in book} == {"© OpenStreetMap contributors"}


@pytest.mark.filterwarnings("error")
def test_each_of_1100_drivers_starts_a_page_and_the_plan_reads_back():
    instance = dant.Instance([(node, 0) for node in range(1101)])
    plan = dant.check(instance, [[node] for node in range(1, 1101)])
    dant.write("plan.xlsx", plan)
    titles = []
    for page in openpyxl.load_workbook("plan.xlsx").worksheets[2:]:
        breaks = [page_break.id for page_break in page.row_breaks.brk]
        assert len(breaks) <= 1023
        titles += [page.cell(row + 1, 1).value for row in (1, *breaks)]
    assert titles == [f"Vehicle {number}" for number in range(1, 1101)]
    assert dant.read_plan("plan.xlsx", instance).routes == plan.routes


@pytest.mark.parametrize("seed", range(60))
def test_sheets_and_timelines_agree_with_the_checker(seed):
    plan = dant.solve(random_day(seed, 10), rounds=1, sub_iterations=2, partial=True)
    routes = plan.trips, pauses(plan), plan._report.driving, visible_events(plan)
    for trip, paused, driving, events, sheet in zip(*routes, driver_sheets(plan), strict=True):
        assert len(sheet.lines) == 2 + len(trip.visits) + len(paused)
        times = [float(line.time) for line in sheet.lines]
        assert times == sorted(times)

        def total(activity, events=events):
            return sum(
                event.end - event.start for event in events if BAR_OF[event.activity] == activity
            )

        assert all(a.end == pytest.approx(b.start) for a, b in pairwise(events))
        assert sum(event.end - event.start for event in events) == pytest.approx(trip.duration)
        assert total("driving") == pytest.approx(driving)
        assert total("service") == pytest.approx(sum(v.departure - v.start for v in trip.visits))
