"""Writes orders.xlsx beside this file: invented deliveries in and around one town."""

import datetime as dt
from pathlib import Path

import numpy as np
import xlsxwriter

_DEPOT = 52.08, 5.10
# Each district's offset from the depot and its spread, in degrees of latitude.
_DISTRICTS = (0.01, 0.02, 0.022), (0.09, 0.13, 0.015), (-0.07, -0.02, 0.014), (0.06, -0.11, 0.018)
_WINDOWS = (8, 12), (10, 14), (13, 17), (8, 17), (8, 17)
_HEADER = "Order", "Customer", "Latitude", "Longitude", "Boxes", "Service (min)", "From", "Until"


def main() -> None:
    random = np.random.default_rng(1)
    with xlsxwriter.Workbook(Path(__file__).with_name("orders.xlsx")) as book:
        sheet = book.add_worksheet("Orders")
        bold, clock = book.add_format({"bold": True}), book.add_format({"num_format": "hh:mm"})
        sheet.set_column(0, len(_HEADER), 13)
        sheet.write(0, 0, "Deliveries for Tuesday", bold)
        sheet.write_row(2, 0, _HEADER, bold)
        sheet.write_row(3, 0, ["depot", "Warehouse", *_DEPOT])
        sheet.write_row(3, 6, [dt.time(7), dt.time(18)], clock)
        for order in range(1, 121):
            north, east, spread = _DISTRICTS[random.integers(len(_DISTRICTS))]
            place = (_DEPOT + random.normal((north, east), spread) * (1, 1.6)).round(5)
            amounts = random.integers(1, 13), random.choice([5, 10, 15])
            hours = _WINDOWS[random.integers(len(_WINDOWS))]
            sheet.write_row(3 + order, 0, [f"{order:03}", f"Shop {order}", *place, *amounts])
            sheet.write_row(3 + order, 6, list(map(dt.time, hours)), clock)


if __name__ == "__main__":
    main()
