from pathlib import Path

import pytest
from commands import run, run_json
from samples import TINY, save

EXAMPLES = Path(__file__).parents[2] / "examples"
SHEET = """Kunde;Breitengrad;Längengrad;Gewicht (t);Zeitfenster;Tor;Straße
Lager;52,08;5,10;;7-18;;Hafen 1
A;52,03;5,07;800 kg;13-14 Uhr;14:00;\x1b[31mRing 2
"""


def rows(shown):
    return {line.split()[0]: " ".join(line.split()) for line in shown.splitlines() if line}


def test_every_column_is_shown_with_its_role_and_parsed_values():
    done = run("inspect", save("s.csv", SHEET))
    shown = rows(done.stdout)
    assert shown["Gewicht"] == "Gewicht (t) demand 800 kg -> 0.8 t"
    assert shown["Zeitfenster"].endswith(
        "window 7-18 -> 07:00 to 18:00 | 13-14 Uhr -> 13:00 to 14:00"
    )
    assert shown["Tor"] == "Tor carried along 14:00"
    assert shown["depot"] == "depot Lager (row 2)"
    assert "capacity not given" in shown["vehicles"] and "--column ignore=Tor" in shown["warning"]
    assert "\x1b" not in done.stdout
    assert done.stderr == ""


def test_a_refused_file_is_shown_as_far_as_it_was_read():
    done = run(
        "inspect",
        save("s.csv", SHEET.replace("800 kg", "8oo")),
        "--column",
        "demand=Gewicht",
        status=2,
    )
    assert rows(done.stdout)["Gewicht"].endswith("8oo -> ?")
    assert "row 3, column 'Gewicht (t)'" in done.stderr


def test_other_formats_are_summed_up():
    shown = rows(run("inspect", save("tiny.vrp", TINY)).stdout)
    assert (shown["deliver"], shown["warnings"]) == ("deliver 18", "warnings none")


def test_the_options_settle_a_sheet_for_every_command():
    sheet = save("s.csv", SHEET), "--capacity", "1000kg", "--strict"
    for command in ("inspect", *sheet), ("solve", *sheet, "-o", "plan.csv"):
        assert "--strict allows no doubt" in run(*command, status=2).stderr
    assert not Path("plan.csv").exists()
    settled = *sheet, "--column", "ignore=Tor", "--start", "12:55"
    plan = run_json("solve", *settled, "-o", "plan.json")
    assert (plan["warnings"], plan["routes"][0]["earliest_departure"]) == ([], 775)
    run("check", sheet[0], "plan.json", *settled[1:])
    save("s.csv", SHEET + "B;52,1;5,1;0,1;8-18;;\n")
    assert "to be added: B" in run("solve", *settled, "--initial", "plan.json", status=2).stderr


@pytest.mark.parametrize("fleet", [("--capacity", 120), ("--fleet", EXAMPLES / "fleet.csv")])
def test_the_example_draws_no_warning(fleet):
    assert "warnings   none" in run("inspect", EXAMPLES / "orders.xlsx", *fleet, "--strict").stdout
