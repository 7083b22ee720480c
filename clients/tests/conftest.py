"""The program, run as a user runs it, in a folder of its own."""

from __future__ import annotations

import csv
import json
import os
import subprocess
import textwrap
import time
from pathlib import Path
from typing import Any, Callable, Iterator

import pytest

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("OPTBENCH_BUILD_DIR", SOURCE / "build"))
COUNTS = ["iterations", "f_evals", "g_evals", "h_evals", "hv_products", "c_evals", "j_evals"]

Row = dict[str, str]


def eventually(condition: Callable[[], object]) -> bool:
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.01)
    return bool(condition())


class Bench:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.temporary = folder / "temporary files"
        self.temporary.mkdir()
        self.environment = {**os.environ, "TMPDIR": str(self.temporary)}
        del self.environment["PYTHONPATH"]  # a run supplies the package
        self.studies = 0

    def write(self, name: str, text: str) -> str:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        if path.read_bytes().startswith(b"#!"):
            path.chmod(0o755)
        return f"./{name}"

    def start(self, *words: object) -> subprocess.Popen[str]:
        return subprocess.Popen([BUILD / "optbench", *map(str, words)], cwd=self.folder, env=self.environment,
                                stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, errors="replace")

    def call(self, *words: object) -> tuple[int, str, str]:
        with self.start(*words) as program:
            out, err = program.communicate()
        return program.returncode, out, err

    def run(self, problems: str, *solvers_and_flags: object) -> list[Row]:
        self.studies += 1
        status, _, err = self.call("run", "--no-report", "--jobs", "1", "--out", self.results(), "--problems",
                                   *problems.split(), "--solvers", *solvers_and_flags)
        assert status == 0, err
        assert self.processes() == [] and list(self.temporary.iterdir()) == []
        return self.table("results.csv")

    def results(self) -> Path:
        return self.folder / f"results{self.studies}"

    def table(self, name: str) -> list[Row]:
        with open(self.results() / name, encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def solve(self, problem: object, solver: str, *flags: str) -> Any:
        status, out, err = self.call("solve", problem, "--solver", solver, "--json", *flags)
        assert status in (0, 1), err
        return json.loads(out)

    def refusal(self, solver: str) -> str:
        """What `run` says as it refuses to start."""
        status, _, err = self.call("run", "--problems", "mgh1", "--solvers", solver, "--out", "refused")
        assert status == 2 and not (self.folder / "refused").exists()
        return err

    def processes(self) -> list[int]:
        """Those that live, and that the program started. They are known by the environment that they inherit."""
        found = []
        for process in Path("/proc").glob("[0-9]*"):
            try:
                if os.fsencode(f"TMPDIR={self.temporary}") in (process / "environ").read_bytes():
                    found.append(int(process.name))
            except OSError:
                pass
        return found


@pytest.fixture
def bench(tmp_path: Path) -> Iterator[Bench]:
    bench = Bench(tmp_path)
    yield bench
    for pid in bench.processes():
        os.kill(pid, 9)


def assert_gets_the_plugins_counts(bench: Bench, example: str) -> None:
    """With so few variables, all three languages add in the same order."""
    plugin = BUILD / "plugins/libexample.so"
    rows = bench.run("mgh5 mgh7 hs4 hs5", f"{plugin}:shrink=0.25", f"{SOURCE / 'examples' / example}:shrink=0.25")
    assert max(int(row["iterations"]) for row in rows) > 20
    for native, client in zip(rows[::2], rows[1::2]):
        for column in ["problem", "status", "claimed", "objective", *COUNTS]:
            assert client[column] == native[column], (native["problem"], column)
