import os
import shutil
import subprocess
from pathlib import Path

import pytest
from commands import DANT, run, run_json, stops_of, wait_for
from launchers import QUICK, both_launchers, mpich, needs_mpich, script
from samples import TINY, generated, save


@needs_mpich
@pytest.mark.parametrize("ranks", [2, 3, 8])
def test_routes_are_the_same_on_any_ranks_and_groups(ranks):
    assert script(ranks, "same_routes") == "28 runs agree"


@needs_mpich
@pytest.mark.parametrize(
    "name", ["on_halves", "failures", "long_messages", "timed", "halted_on_one_rank", "uneven"]
)
def test_ranks_work_together(name):
    assert script(4, name) == "done"


@both_launchers
def test_the_command_needs_no_flag_and_prints_once(launcher):
    alone = run_json("solve", generated(300), *QUICK)
    together = run_json("solve", "made.vrp", *QUICK, "-o", "plan.sol", prefix=launcher(3))
    assert (together["ranks"], stops_of(together)) == (3, stops_of(alone))


@both_launchers
@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["absent.vrp"], 2, "No such file"),
        (["tiny.vrp", "--nonsense"], 2, "No such option"),
        (["tiny.vrp", "--ants", "0"], 2, "ants must be"),
        (["tiny.vrp", "--capacity", "5"], 1, "no feasible plan exists"),
    ],
)
def test_an_error_is_reported_once(launcher, arguments, status, message):
    save("tiny.vrp", TINY)
    assert run("solve", *arguments, prefix=launcher(3), status=status).stderr.count(message) == 1


@needs_mpich
def test_only_the_root_needs_the_files():
    os.mkdir("empty")
    command = [*DANT, "solve", save("tiny.vrp", TINY), "-o", "plan.sol"]
    subprocess.run([*mpich(1), *command, ":", "-n", "2", "-wdir", "empty", *command], check=True)
    assert (Path("plan.sol").exists(), os.listdir("empty")) == (True, [])


@pytest.fixture
def two_hosts():
    """Two network namespaces joined by a veth pair."""
    hosts = {f"192.168.77.{n}": f"dant{os.getpid()}-{n}" for n in (1, 2)}
    first, second = hosts.values()

    def ip(words, check=True):
        return subprocess.run(["ip", *words.split()], capture_output=True, check=check)

    if not shutil.which("ip") or ip(f"netns add {first}", check=False).returncode:
        pytest.skip("network namespaces cannot be made here")
    try:
        ip(f"netns add {second}")
        ip(f"link add eth0 netns {first} type veth peer name eth0 netns {second}")
        for address, name in hosts.items():
            for words in f"addr add {address}/24 dev eth0", "link set eth0 up", "link set lo up":
                ip(f"-n {name} {words}")
        # A link takes up to a second to come up, and MPI aborts if it starts before that.
        wait_for(
            lambda: all(b"state UP" in ip(f"-n {n} link show eth0").stdout for n in hosts.values())
        )
        yield hosts
    finally:
        for name in hosts.values():
            ip(f"netns delete {name}", check=False)


@needs_mpich
@pytest.mark.system
def test_one_solve_spans_two_hosts(two_hosts):
    cases = "".join(f"{address}) space={name};; " for address, name in two_hosts.items())
    enter = save(
        "enter",
        f'#!/bin/sh\nwhile [ "${{1#-}}" != "$1" ]; do shift; done\ncase $1 in {cases}esac\n'
        'shift\nexec ip netns exec "$space" sh -c "$*"\n',
    )
    os.chmod(enter, 0o755)
    prefix = ["ip", "netns", "exec", next(iter(two_hosts.values())), *mpich(4), "-launcher", "ssh"]
    prefix += [
        "-launcher-exec",
        os.path.abspath(enter),
        "-iface",
        "eth0",
        "-hosts",
        ",".join(two_hosts),
    ]
    network = {"MPIR_CVAR_CH4_NETMOD": "ofi", "FI_PROVIDER": "tcp", "FI_TCP_IFACE": "eth0"}
    alone = run_json("solve", generated(3000), *QUICK)
    spread = run_json("solve", "made.vrp", *QUICK, prefix=prefix, env=os.environ | network)
    assert (spread["ranks"], stops_of(spread)) == (4, stops_of(alone))
