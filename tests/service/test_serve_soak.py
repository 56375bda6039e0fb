"""Small runs of benches/service_soak.py."""

from local_server import LocalServer
from service_soak import Soak, run_schemathesis


def test_each_of_many_mixed_requests_gets_its_own_answer():
    with LocalServer("--workers=2") as server:
        soak = Soak(server)
        soak.run(requests=120, clients=16)
    assert soak.faults == []
    assert all(soak.outcomes.values()) and soak.kills and soak.memory
    assert soak.outcomes["good"]["own answer"] >= soak.outcomes["good"].total() - soak.kills


def test_schemathesis_finds_no_500_and_nothing_undocumented():
    with LocalServer("--workers=1", "--max-seconds=1") as server:
        tried, report = run_schemathesis(server, examples=20, phases="examples,fuzzing")
    assert not report, report
    assert tried > 40
