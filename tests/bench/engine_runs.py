"""Runs Cubicut and outside commands on instances, and measures them."""

import json
import os
import resource
import shlex
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional, Sequence

BIN = Path(os.environ.get("CUBICUT_BIN", Path(__file__).resolve().parents[2] / "build/bin"))
Course = list[tuple[float, float]]  # Seconds, and the value of the clustering found by then.


@dataclass
class Run:
    removed: Optional[float]  # The share of the edges, if the command tells.
    engine: float  # Seconds, as the command tells, or else those of the process.
    process: float
    output: dict[str, Any]

    @property
    def solved(self) -> bool:
        return bool(self.output["status"] == "solved")

    @property
    def gap(self) -> float:
        lower, upper = float(self.output["lower_bound"]), float(self.output["upper_bound"])
        return (upper - lower) / max(abs(lower), abs(upper)) if lower < upper else 0.0


def timed(command: Sequence[Any], limit: Optional[float] = None,
          quiet: bool = False) -> tuple[str, float]:
    """What the command prints, and its seconds."""
    start = time.perf_counter()
    done = subprocess.run([str(word) for word in command], stdout=subprocess.PIPE, check=True,
                          timeout=limit, stderr=subprocess.DEVNULL if quiet else None)
    return done.stdout.decode(), time.perf_counter() - start


def cubicut(verb: str, file: Path, *options: Any, repeat: int = 1) -> Run:
    """One worker in a new process each time; the medians of `repeat` runs."""
    command = [BIN / "cubicut", verb, file, "--json", *options]
    if "--server" not in options:
        command += ["--workers", 1]
    printed = [timed(command) for _ in range(repeat)]
    runs = [(json.loads(text), seconds) for text, seconds in printed]
    output = runs[0][0]
    return Run(1 - output["open_edges"] / max(1, output["edges"]),
               statistics.median(each["seconds"] for each, _ in runs),
               statistics.median(seconds for _, seconds in runs), output)


def with_peak(command: Sequence[Any]) -> tuple[str, float, int]:
    """What the command prints, its seconds, and its peak memory in bytes."""
    # A child of this process would start with this one's peak, so GNU time stands between.
    with tempfile.NamedTemporaryFile("r") as peak:
        text, seconds = timed(["time", "-f", "%M", "-o", peak.name, *command], quiet=True)
        return text, seconds, 1024 * int(peak.read())


def with_cpu_time(command: Sequence[Any]) -> tuple[str, float, int]:
    """As with_peak, but in seconds of CPU time, which a busy machine changes little."""
    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime
    before = spent()
    text, _, peak = with_peak(command)
    return text, spent() - before, peak


def measured(program: Path, arguments: Sequence[Any]) -> tuple[Run, int]:
    """One run of any build of cubicut with one worker, and its peak memory in bytes."""
    text, seconds, peak = with_peak([program, *arguments, "--json", "--workers", 1])
    output = {key: value for key, value in json.loads(text).items() if not isinstance(value, list)}
    removed = 1 - output["open_edges"] / max(1, output["edges"])
    return Run(removed, output["seconds"], seconds, output), peak


def outside(template: str, file: Path) -> Run:
    """Runs a command with the file in place of {}. Its last line may be a JSON object with
    `removed` and `seconds`."""
    text, seconds = timed([word.replace("{}", str(file)) for word in shlex.split(template)])
    last = text.strip().rpartition("\n")[2]
    told = json.loads(last) if last.startswith("{") else {}
    return Run(told.get("removed"), told.get("seconds", seconds), seconds, told)


def peer_course(template: str, file: Path) -> Course:
    """Runs a command with the file in place of {}. Each line ends in seconds and a value."""
    text, _ = timed([word.replace("{}", str(file)) for word in shlex.split(template)])
    return [(float(words[-2]), float(words[-1])) for words in map(str.split, text.splitlines())]


def on_own_server(file: Path) -> tuple[Run, int]:
    """Reduces the file on a new server, and returns that server's peak memory in bytes too."""
    command = [str(BIN / "cubicut-server"), "--listen", "127.0.0.1:0", "--workers", "1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                          text=True) as server:
        try:
            assert server.stdout is not None
            run = cubicut("reduce", file, "--server", server.stdout.readline().split()[-1])
            status = Path(f"/proc/{server.pid}/status").read_text()
            return run, 1024 * int(status.partition("VmHWM:")[2].split()[0])
        finally:
            server.terminate()


def cbc(file: Path, scratch: Path, limit: float) -> Optional[float]:
    """The seconds that CBC takes to solve the exported model, if that is within the limit."""
    model = scratch / "model.lp"
    try:
        timed([BIN / "cubicut", "export", file, "--out", model])
        text, seconds = timed(["cbc", model, "solve"], limit)
    except subprocess.TimeoutExpired:
        return None
    except subprocess.CalledProcessError as failure:
        print(f"{file.name}: {failure}")
        return None
    finally:
        model.unlink(missing_ok=True)
    return seconds if "Optimal solution found" in text else None
