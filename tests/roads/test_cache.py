"""What a router has answered is not asked again."""

import os
import signal
import subprocess
import time
from pathlib import Path

import dant
import numpy as np
import pytest
from commands import DANT, wait_for
from dant.map_sources import folder, store
from dant.roads import table
from dant.roads.tiling import cover
from routers import MockRouter, Reply, assert_on_the_grid, place_of, town, town_file


def read_again(router, columns):
    router.requests.clear()
    instance = dant.read(columns, roads=router.url)
    assert_on_the_grid(instance, router.speed)
    return instance


def test_the_same_stops_in_another_order_need_no_request(router):
    dant.write("a.geojson", dant.check(read_again(router, town(120)), [[1, 2]]))
    shuffled = {name: [column[0], *column[:0:-1]] for name, column in town(120).items()}
    dant.write("b.geojson", dant.check(read_again(router, shuffled), [[120, 119]]))
    assert router.requests == []


def test_tomorrow_only_new_legs_are_asked_for(router):
    read_again(router, town(150))
    tomorrow = {name: [column[0], *column[21:]] for name, column in town(160).items()}
    read_again(router, tomorrow)
    new = {place_of(tomorrow, node) for node in range(-10, 0)}
    assert all(new & set(leg) for leg in router.legs_asked())
    assert len(router.legs_asked()) == 141**2 - 131**2 + 2 * 10


def test_an_interrupted_run_goes_on_where_it_was(router):
    router.interfere = lambda _: Reply(seconds=25) if len(router.requests) > 10 else None
    command = [*DANT, "solve", town_file(299), "--capacity", "9", "--roads", router.url]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        wait_for(lambda: len(router.requests) == 13)
        time.sleep(1)
        process.send_signal(signal.SIGTERM)
        assert (process.wait(20), process.stderr.read().split()[-1]) == (143, "interrupted")
    router.interfere = lambda _: None
    read_again(router, town(299))
    assert len(router.legs_asked()) == 3 * 100**2


def test_each_server_has_its_own_answers(router):
    read_again(router, town(5))
    with MockRouter() as other:
        other.speed = 4
        read_again(other, town(5))


def test_a_server_with_a_new_map_is_noticed(router, monkeypatch):
    read_again(router, town(30))
    monkeypatch.setattr(table, "_TRUSTED_SECONDS", 0)
    read_again(router, town(30))
    assert 0 < len(router.legs_asked()) <= 25
    assert len(router.requests) == 1
    router.speed = 4
    read_again(router, town(30))


def test_what_is_known_serves_while_the_server_refuses(router, monkeypatch):
    read_again(router, town(5))
    monkeypatch.setattr(table, "_TRUSTED_SECONDS", 0)
    router.interfere = lambda _: Reply(403)
    read_again(router, town(5))
    assert len(router.requests) == 1


@pytest.mark.parametrize("limit", ["KEPT_SECONDS", "_MOST_BYTES"])
def test_old_answers_are_forgotten(router, monkeypatch, limit):
    read_again(router, town(5))
    monkeypatch.setattr(store, limit, 0)
    read_again(router, town(5))
    assert len(router.legs_asked()) >= 36


def test_only_dants_own_unused_folders_are_removed():
    old, foreign = folder.folder_of("old"), Path("cache/mine")
    foreign.mkdir()
    for unused in old, foreign:
        os.utime(unused, (0, 0))
    assert folder.folder_of("new").stat().st_mode & 0o077 == 0
    assert (old.exists(), foreign.exists()) == (False, True)


@pytest.mark.filterwarnings("ignore:.*answers cannot be kept")
@pytest.mark.parametrize("share", [0, 0.1, 0.3, 0.5, 0.7, 0.9])
def test_a_damaged_cache_gives_no_wrong_leg(router, share):
    read_again(router, town(110))
    (path,) = Path("cache").rglob("*.sqlite")
    content = bytearray(path.read_bytes())
    at = int(share * len(content))
    content[at : at + 3000] = np.random.default_rng(1).bytes(3000)
    path.write_bytes(content)
    for _ in range(3):
        read_again(router, town(110))
    assert router.requests == []


def test_a_cache_that_cannot_be_written_costs_only_a_warning(router):
    Path("cache").touch()
    with pytest.warns(dant.InputWarning, match="answers cannot be kept .* DANT_CACHE"):
        read_again(router, town(5))


@pytest.mark.parametrize("days", [0, 1, 3, 12])
def test_tiles_cover_all_that_is_unknown_in_few_requests(days):
    random, unknown = np.random.default_rng(days), np.ones((300, 300), dtype=bool)
    for _ in range(days):
        known = random.random(300) < 0.4
        unknown[np.ix_(known, known)] = False
    asked, tiles = np.zeros(unknown.shape, dtype=int), cover(unknown, 40)
    for rows, columns in tiles:
        assert max(len(rows), len(columns)) <= 40
        asked[np.ix_(rows, columns)] += 1
    assert (asked[unknown] == 1).all()
    assert len(tiles) <= 2 * 8**2 + 20
    assert days > 3 or not asked[~unknown].any()
