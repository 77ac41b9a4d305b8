"""Runs random scripts on each backend, and shrinks and writes the first on which it fails."""

import math
import re
import time
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from hashlib import blake2b
from pathlib import Path

from dtpbench.difftest.judging.panel import MEMORY_LIMIT, Panel
from dtpbench.difftest.scripts.judging import Judgement, judge, responses_to, z3_program
from dtpbench.difftest.scripts.making import Command, random_script
from dtpbench.difftest.shrinking.reproducers import check_folder
from dtpbench.errors import InputError
from dtpbench.supervision import Worker, WorkerFailure
from dtpbench.support.files import PathLike, write_atomically
from dtpbench.support.thinning import thinned


@dataclass
class ScriptCampaign:
    """`answers` counts each backend's decided checks. `findings` has its failure, if any."""

    backends: list[str]
    scripts: int = 0
    answers: Counter[str] = field(default_factory=Counter)
    findings: dict[str, str] = field(default_factory=dict)

    @property
    def passed(self) -> bool:
        return not self.findings and all(self.answers[label] for label in self.backends)

    def __str__(self) -> str:
        lines = [f"{self.scripts:,} scripts"]
        lines += [f"{label}: {self.answers[label]:,} answers confirmed" for label in self.backends]
        lines += [f"{label}: {finding}" for label, finding in self.findings.items()]
        ending = "FAILED" if self.findings else "PASSED" if self.passed else "INCONCLUSIVE"
        return "\n".join([*lines, ending])


def fuzz_scripts(
    panel: Panel,
    seed: int,
    indices: Iterable[int],
    out: PathLike,
    *,
    seconds: float = math.inf,
    shrink_seconds: float = math.inf,
) -> ScriptCampaign:
    check_folder(out)
    z3_program()
    campaign, deadline = ScriptCampaign(list(panel.members)), time.monotonic() + seconds
    with Worker(memory=MEMORY_LIMIT) as worker:
        for index in indices:
            script = random_script(seed, index)
            for label in panel.members:
                if label in campaign.findings:
                    continue
                if (judgement := _trial(script, label, panel, worker)) is None:
                    raise InputError(f"z3 takes script {index} of seed {seed} in another way")
                if judgement.fault:
                    small, fault = _shrunk(
                        script, judgement.fault, label, panel, worker, shrink_seconds
                    )
                    campaign.findings[label] = f"{fault}\n  {_write(small, fault, label, out)}"
                else:
                    campaign.answers[label] += judgement.answers
            campaign.scripts += 1
            if time.monotonic() >= deadline or len(campaign.findings) == len(panel.members):
                break
    return campaign


def _trial(script: list[Command], label: str, panel: Panel, worker: Worker) -> Judgement | None:
    if not worker.running:
        worker.call(panel.load)
    limit = panel.hard_limit * len(script)
    try:
        responses, faults = worker.call(
            responses_to, script, panel.members[label], panel.timeout, timeout=limit
        )
    except WorkerFailure as death:
        return Judgement(0, f"crash: {death}")
    return Judgement(0, faults[0]) if faults else judge(script, responses)


def _shrunk(
    script: list[Command], fault: str, label: str, panel: Panel, worker: Worker, seconds: float
) -> tuple[list[Command], str]:
    """The first command stays, as the judge needs a response to each."""
    deadline, faults = time.monotonic() + seconds, [fault]

    def still_fails(rest: list[Command]) -> bool:
        found = time.monotonic() < deadline and _trial(script[:1] + rest, label, panel, worker)
        if found and found.fault:
            faults.append(found.fault)
        return bool(found and found.fault)

    return script[:1] + thinned(script[1:], still_fails), faults[-1]


def _write(script: list[Command], fault: str, label: str, out: PathLike) -> Path:
    lines = [f"; {line}" for line in f"{label}: {fault}".splitlines()]
    text = "\n".join([*lines, *(command.text for command in script), ""])
    digest = blake2b(text.encode(), digest_size=4).hexdigest()
    path = Path(out, f"script-{re.sub('[^a-z0-9]+', '-', label.lower())[:40]}-{digest}.smt2")
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, text)
    return path
