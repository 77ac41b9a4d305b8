"""Has Z3 check every response of `dtpbench smt` to a script.

Z3 runs the script with its named assertions as mere definitions. In place of each check and each
request it gets a claim: some terms, and whether they can hold beside the unnamed assertions.
"""

import os
import re
import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, cast

from dtpbench.difftest.scripts.making import Command
from dtpbench.difftest.scripts.optima import claims_of_optimum
from dtpbench.errors import BackendError, BackendUnavailable
from dtpbench.formats.smtlib.objectives import COMMANDS
from dtpbench.formats.smtlib.syntax import Node, Source, text_of
from dtpbench.smt.session import Session
from dtpbench.solving.backend import Backend
from dtpbench.supervision.program import run_program

_NAMED = re.compile(r"\(assert \(! (.*) :named (\S+)\)\)")
_Z3_SECONDS = 60
_END = "end-of-step"


class Judgement(NamedTuple):
    """`answers` counts the checks that were decided, and `fault` is the first thing wrong."""

    answers: int
    fault: str | None = None


class _Step(NamedTuple):
    """What Z3 is given for a command, what it must say, and the fault if it does not."""

    text: str
    wanted: str
    fault: str | None = None


def responses_to(
    script: Sequence[Command], backend: str | Backend, timeout: float
) -> tuple[list[str], list[str]]:
    """The responses, and what went wrong with the backend."""
    session = Session(backend, timeout)
    text = "\n".join(command.text for command in script)
    responses = list(session.responses([text], "script"))
    return responses, list(map(str, session.faults))


def judge(script: Sequence[Command], responses: Sequence[str]) -> Judgement | None:
    """`None` if Z3 does not take the script as it was meant, as after a careless shrinking."""
    if len(responses) != len(script):
        return Judgement(0, f"{len(responses)} responses to {len(script)} commands")
    claims = _Claims()
    steps = [claims.step(*pair) for pair in zip(script, responses, strict=True)]
    judgement = Judgement(claims.answers)
    for step, said in zip(steps, _z3_replies(steps), strict=True):
        if said.startswith("(error") != (step.wanted == "error"):
            return None
        if step.fault and (not step.wanted or said not in (step.wanted, "unknown")):
            return judgement._replace(fault=step.fault)
    return judgement


class _Claims:
    def __init__(self) -> None:
        self.answers = 0
        # For each level, the names of its assertions; `None` for an assertion that was refused.
        self._levels: list[list[str | None]] = [[]]
        # The commands that give objectives, each with its level.
        self._aims: list[tuple[Node, int]] = []
        self._status = ""
        self._held: list[str] = []
        self._given = 0

    def step(self, command: Command, response: str) -> _Step:
        text, fault = command.text, f"{command.text} got {' '.join(response.split())}"
        head, failed = text[1:].split()[0].rstrip(")"), response.startswith("(error")
        if head.startswith("get-"):
            if not self._status:
                return _Step("", "")
            is_in_place = self._status == ("unsat" if "unsat" in head else "sat")
            if failed or not is_in_place:
                # Z3 then objects too, if the request names something that is not declared.
                asked = _parsed(text)[1] if head == "get-value" else Node()
                probe = "".join(f"(simplify {text_of(term)})" for term in asked)
                return _Step(probe, "", fault if failed == is_in_place else None)
            return self._about_answer(head, _parsed(response), fault)
        self._status = ""
        if command.kind != "good":
            self._levels[-1] += [None] * (head == "assert")
            if failed and command.kind == "bad":
                return _Step(text, "error")
            # An `unsat` or a core must hold without an assertion that was refused.
            return _Step("", "", None if failed else fault)
        if head.startswith("check-sat"):
            return self._about_check(_parsed(text), response, fault)
        return _Step(self._followed(text, head), "", None if response == "success" else fault)

    def _followed(self, text: str, head: str) -> str:
        if named := _NAMED.fullmatch(text):
            self._levels[-1].append(named[2])
            return f"(define-fun {named[2]} () Bool {named[1]})"
        if head == "push":
            self._levels += [[] for _ in range(int(text[5:-1]))]
        elif head == "pop":
            del self._levels[max(1, len(self._levels) - int(text[4:-1])) :]
        elif head.startswith("reset"):
            self._levels = [[]]
        elif head in COMMANDS:
            self._aims.append((_parsed(text), len(self._levels)))
        depth = 0 if head.startswith("reset") else len(self._levels)
        self._aims = [each for each in self._aims if each[1] <= depth]
        return "" if head == "set-option" or head in COMMANDS else text

    def _names(self) -> list[str]:
        return [name for level in self._levels for name in level if name]

    def _about_check(self, command: Node, response: str, fault: str) -> _Step:
        self._held = self._names() + [text_of(term) for terms in command[1:] for term in terms]
        self._status, self._given = response, len(self._held)
        has_lost = any(None in level for level in self._levels)
        if response not in ("unsat", "unknown" if has_lost else "sat"):
            return _Step(_claim(self._held), "", None if response == "unknown" else fault)
        self.answers += response != "unknown"
        return (
            _Step("", "") if response == "unknown" else _Step(_claim(self._held), response, fault)
        )

    def _about_answer(self, head: str, response: Node, fault: str) -> _Step:
        if head == "get-objectives":
            aims = [command for command, _ in self._aims]
            claims = claims_of_optimum(aims, response, self._held[: self._given], self._held)
            if claims is None:
                return _Step("", "", fault)
            text = "".join(_claim(terms) for terms, _ in claims)
            return _Step(text, "\n".join(wanted for _, wanted in claims), fault)
        if "unsat" in head:
            core = list(map(text_of, response))
            if not set(core) <= set(self._held):
                return _Step("", "", fault)
            given = self._names() if head == "get-unsat-assumptions" else []
            return _Step(_claim(given + core), "unsat", fault)
        # The values of all the requests after one check must fit together.
        for entry in cast(list[Node], response):
            self._held.append(f"(= {text_of(entry[head == 'get-model'])} {text_of(entry[-1])})")
        return _Step(_claim(self._held), "sat", fault)


def _claim(terms: list[str]) -> str:
    return f"(push 1)(assert (and true {' '.join(terms)}))(check-sat)(pop 1)"


def _parsed(text: str) -> Node:
    return next(Source(text, "response").commands())


def _z3_replies(steps: list[_Step]) -> list[str]:
    with tempfile.TemporaryDirectory(prefix="dtpbench-") as folder:
        path = Path(folder, "claims.smt2")
        path.write_text("".join(f'{step.text}\n(echo "{_END}")\n' for step in steps))
        printed = run_program([z3_program(), str(path)], timeout=_Z3_SECONDS).stdout
    *replies, _ = re.split(f'"?{_END}"?', printed)
    if len(replies) != len(steps):
        raise BackendError(f"z3 stopped after {len(replies)} of {len(steps)} steps")
    return [reply.strip() for reply in replies]


def z3_program() -> str:
    """The one that z3-solver installs beside Python; else any on PATH."""
    if found := shutil.which("z3", path=os.path.dirname(sys.executable)) or shutil.which("z3"):
        return found
    raise BackendUnavailable("cannot find the program z3; run: pip install z3-solver")
