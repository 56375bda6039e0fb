"""Makes the workers of a test's server misbehave on request. Python runs this file at its start if
the folder is on PYTHONPATH. A request's first job gives the order, as its description."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

kept = []


def obey(order, argument):
    match order:
        case "hold" | "spawn":
            # Tells the test which process is at work, and waits until the test deletes the file.
            sleeper = [sys.executable, "-c", "import time; time.sleep(300)"]
            pid = subprocess.Popen(sleeper).pid if order == "spawn" else os.getpid()
            Path(f"{argument}.part").write_text(str(pid))
            Path(f"{argument}.part").rename(argument)
            while Path(argument).exists():
                time.sleep(0.005)
        case "keep":
            kept.append(b"x" * (int(argument) << 20))
        case "swell":
            kept.append(b"x" * (int(argument) << 20))
            time.sleep(300)
        case "raise":
            print(argument, file=sys.stderr, flush=True)
            raise KeyError(argument)
        case "exhaust":
            raise MemoryError


def rig():
    from dant.service import answering

    class Rigged(answering.Answerer):
        def __init__(self, *arguments):
            if Path(os.environ["DANT_TEST_BROKEN"]).exists():
                raise OSError
            super().__init__(*arguments)

        def answer(self, body):
            if b'"order ' in body:
                obey(*json.loads(body)["jobs"][0]["description"].split(" ", 2)[1:])
            return super().answer(body)

    answering.Answerer = Rigged


if sys.orig_argv[-1].endswith("fork_server"):
    rig()
