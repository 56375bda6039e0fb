"""The suite `traffic` prices plans as their publishers do, and refuses those that break a rule."""

import json
import sys

import kayros_peer
import pytest
import traffic


@pytest.fixture
def day(instances):
    return traffic.RushHourDay(instances / "traffic" / "Lera-C1_2_4-S2.vrp.json")


def test_the_best_known_plan_has_its_published_cost(day):
    published = json.loads(day.path.with_name("Lera-C1_2_4-S2.bks.Duration.json").read_text())
    assert day.cost(day.best_known()) == pytest.approx(published["cost"], abs=1e-6)


def test_a_plan_that_breaks_a_rule_has_no_cost(day):
    (departure, first), (_, second), *others = day.best_known()
    for routes, message in (
        ([(departure, first)], "served once"),
        ([(departure, first + second)], "overloaded"),
        ([(departure + 900, first), (0, second)], "closes at"),
        ([(-1, first), (0, second)], "before the depot opens"),
    ):
        with pytest.raises(ValueError, match=message):
            day.cost(routes + others)


def test_a_short_run_prints_its_table_and_records_nothing(instances, monkeypatch, capsys):
    monkeypatch.setattr(traffic, "publish_table", pytest.fail)
    monkeypatch.setattr(kayros_peer, "solve", lambda *_: None)
    monkeypatch.setattr(sys, "argv", ["traffic", "--seconds=0.5", "--seeds=1", "--only=RC2"])
    traffic.main()
    *_, of_dant, of_kayros = capsys.readouterr().out.splitlines()[2].strip("| ").split(" | ")
    assert (float(of_dant) < 100, of_kayros) == (True, "failed")
