"""How many threads each rank gets, and how much work."""

import pytest
from dant.cluster import quotas
from dant.cluster.cores import Placement, idle_cores_warning, share_cores
from dant.cluster.load_balancer import corrected
from dant.cluster.work_split import weights


def placement(host, cores, available=None, quotas=None, threads=None):
    available = available or min([len(cores), *(quotas or {}).values()])
    return Placement(host, frozenset(cores), available, quotas or {}, frozenset(range(8)), threads)


def test_ranks_on_a_host_share_its_cores():
    assert share_cores([placement("a", range(8))] * 3 + [placement("b", range(8))]) == [3, 3, 2, 8]
    assert share_cores([placement("a", range(8), available=4)] * 2) == [2, 2]
    assert share_cores([placement("a", range(2))] * 3) == [1, 1, 1]


def test_binding_that_leaves_cores_idle_is_pointed_out():
    assert "2 of its 8 cores" in idle_cores_warning([placement("a", [0]), placement("a", [1])])
    assert idle_cores_warning([placement("a", range(4)), placement("a", range(4, 8))]) is None


def test_faster_ranks_and_those_with_more_threads_get_more_work():
    assert weights([1, 4, 1, 1], [100, 104, 50, None]) == [1, 4, 0.5, 1]


def test_ranks_on_separate_cores_divide_a_quota_that_they_have_in_common():
    def threads(first, second, host="a", **options):
        one = placement("a", range(4), quotas=first, **options)
        return share_cores([one, placement(host, range(4, 8), quotas=second)])

    assert threads({7: 5}, {7: 5}) == [3, 2]
    assert threads({7: 1}, {7: 1}) == [1, 1]
    assert threads({7: 4, 8: 1}, {7: 4}) == [1, 3]
    assert threads({7: 4}, {7: 4}, threads=3) == [3, 1]
    assert threads({7: 3}, {8: 3}) == threads({7: 3}, {7: 3}, host="b") == [3, 3]


def test_cores_that_a_quota_leaves_idle_are_not_blamed_on_binding():
    assert idle_cores_warning([placement("a", [core], quotas={7: 2}) for core in (0, 1)]) is None


@pytest.mark.parametrize(
    ("listing", "mount", "files"),
    [
        ("0::/job/task", ".", lambda quota: {"cpu.max": f"{quota or 'max'} 100000"}),
        (
            "4:cpuset:/other\n3:cpu,cpuacct:/job/task",
            "cpu",
            lambda quota: {"cpu.cfs_quota_us": f"{quota or -1}", "cpu.cfs_period_us": "100000"},
        ),
    ],
)
def test_the_quotas_of_all_enclosing_groups_are_read(listing, mount, files, tmp_path, monkeypatch):
    monkeypatch.setattr(quotas, "MOUNT", tmp_path)
    monkeypatch.setattr(quotas, "GROUPS", tmp_path / "listing")
    assert quotas.quotas() == {}
    quotas.GROUPS.write_text(listing + "\n")
    for group, quota in ("job", 350_000), ("job/task", None), ("other", 100_000):
        (tmp_path / mount / group).mkdir(parents=True)
        for name, text in files(quota).items():
            (tmp_path / mount / group / name).write_text(text + "\n")
    assert quotas.quotas() == {(tmp_path / mount / "job").stat().st_ino: 3}


def test_shares_settle_where_all_ranks_take_equally_long():
    speeds, shares = [1, 2, 1], [1, 1, 1]
    for _ in range(20):
        shares = corrected(shares, [a / b for a, b in zip(shares, speeds, strict=True)])
    assert shares == pytest.approx([0.75, 1.5, 0.75], abs=0.01)


def test_a_rank_that_stalls_keeps_some_work():
    shares = [1, 1]
    for _ in range(50):
        shares = corrected(shares, [1, 1000])
    assert 0.1 < shares[1] / sum(shares) < 0.2
