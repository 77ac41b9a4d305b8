"""Random edit sequences for incremental engines, checked against fresh solves.

A sequence is stored as a problem, so that the same code shrinks, writes and reads it. Each
constraint is one edit, and its name says which: `add_1`, `push_2`, `assume_3`, `solve_4`,
`pop_5`. An assumption holds for the next solve, and a point is declared when first used.
"""

import re

from dtpbench.checking.verifier import verify
from dtpbench.difftest.judging.exhaustive import QUICK_EFFORT, brute_force
from dtpbench.difftest.judging.replies import Kind, Reply, ask, guarded
from dtpbench.difftest.making.dice import Dice
from dtpbench.model.expressions import Condition
from dtpbench.model.formula import Formula, conjunction, disjunction
from dtpbench.model.literals import Bound, Constraint, Disjunction, Literal, literals_of
from dtpbench.model.problem import Problem, with_constraints
from dtpbench.model.values import Model
from dtpbench.planning.editing.solver import Solver
from dtpbench.solving.backend import Backend, Run

_EDIT_NAME = re.compile(r"(add|assume|push|pop|solve)_\d+")
_NOTHING: Disjunction = ((),)


def is_edit_sequence(problem: Problem) -> bool:
    edits = problem.constraints
    if not all(_EDIT_NAME.fullmatch(edit.name or "") for edit in edits):
        return False
    commands = [edit for edit in edits if _verb(edit) not in ("add", "assume")]
    return "solve" in map(_verb, commands) and all(each.disjuncts == _NOTHING for each in commands)


def edit_sequence(problem: Problem, dice: Dice) -> Problem:
    """The problem's constraints in instalments, some in scopes that close and are then redone."""
    waiting = dice.shuffled(each.disjuncts for each in problem.constraints)
    literals = list(literals_of(waiting))
    instalment = len(waiting) // 2 + 1
    scopes: list[list[Disjunction]] = [[]]
    edits: list[tuple[str, Disjunction]] = []
    for _ in dice.times(3, 8):
        while len(scopes) > 1 and dice.percent(35):
            edits.append(("pop", _NOTHING))
            waiting = dice.shuffled(waiting + scopes.pop())
        while dice.percent(40):
            edits.append(("push", _NOTHING))
            scopes.append([])
        for _ in dice.times(0, min(instalment, len(waiting))):
            scopes[-1].append(waiting.pop())
            edits.append(("add", scopes[-1][-1]))
        while literals and dice.percent(50):
            assumed = ((dice.pick(literals).negated(),),)
            edits.append(("assume", dice.pick([assumed, assumed, *waiting[-2:]])))
        edits.append(("solve", _NOTHING))
    return with_constraints(
        problem,
        (Constraint(operand, f"{verb}_{step}") for step, (verb, operand) in enumerate(edits, 1)),
    )


def play(sequence: Problem, backend: Backend, label: str, timeout: float) -> Reply:
    """The first failure in a sequence or else, if every solve had one, the last verdict."""
    return guarded(lambda: _Player(sequence, backend, label, timeout).play(), label, timeout)


def _verb(edit: Constraint) -> str:
    return (edit.name or "").partition("_")[0]


class _Player:
    """Edits a solver, and keeps its own account of which constraints should be in force."""

    def __init__(self, sequence: Problem, backend: Backend, label: str, timeout: float) -> None:
        self._sequence = sequence
        self._backend = backend
        self._label = label
        self._run = Run(timeout)
        self._solver = Solver(Problem(sequence.domain), backend=backend)
        self._scopes: list[list[Constraint]] = [[]]

    def play(self) -> Reply:
        reply = Reply("sat")
        assumed: list[Constraint] = []
        for edit in self._sequence.constraints:
            match _verb(edit):
                case "add":
                    self._solver.add(Condition(self._formula(edit.disjuncts)), edit.name)
                    self._scopes[-1].append(edit)
                case "assume":
                    assumed.append(edit)
                case "push":
                    self._solver.push()
                    self._scopes.append([])
                case "pop" if len(self._scopes) > 1:
                    self._solver.pop()
                    self._scopes.pop()
                case "solve":
                    reply, assumed = self._solve(assumed), []
                    if reply.status not in ("sat", "unsat"):
                        return Reply(reply.status, detail=f"{reply.detail}, at {edit.name}")
        return Reply(reply.status)

    def _solve(self, assumed: list[Constraint]) -> Reply:
        conditions = [Condition(self._formula(each.disjuncts)) for each in assumed]
        result = self._solver.solve(conditions, timeout=self._run.remaining)
        if result.status == "unsat":
            return self._confirm_unsat([assumed[place] for place in result.failed_assumptions])
        if result.model is not None:
            undeclared: Model = dict.fromkeys(self._sequence.point_names, 0)
            undeclared |= dict.fromkeys(self._sequence.flag_names, False)
            if faults := verify(self._in_force(assumed), undeclared | result.model):
                return Reply(Kind.INVALID_MODEL, detail=faults[0])
        return Reply(result.status)

    def _confirm_unsat(self, failed: list[Constraint]) -> Reply:
        """The assumptions that the solver blames must be enough for the conflict."""
        problem = self._in_force(failed)
        fresh = ask(problem, self._backend, self._label, self._run.remaining)
        if fresh.model is not None:
            finder = "a fresh solve"
        elif brute_force(problem, effort=QUICK_EFFORT).model is not None:
            finder = "brute force"
        else:
            return fresh if isinstance(fresh.status, Kind) else Reply("unsat")
        blamed = ", ".join(each.name or "" for each in failed) or "no assumption"
        return Reply(Kind.WRONG_UNSAT, detail=f"it blames {blamed}, but {finder} found a solution")

    def _in_force(self, assumed: list[Constraint]) -> Problem:
        return with_constraints(
            self._sequence, (each for scope in (*self._scopes, assumed) for each in scope)
        )

    def _formula(self, disjuncts: Disjunction) -> Formula:
        return disjunction([conjunction(list(map(self._declared, each))) for each in disjuncts])

    def _declared(self, literal: Literal) -> Formula:
        if isinstance(literal, Bound):
            self._solver.points(*filter(None, (literal.x, literal.y)))
        elif isinstance(literal.name, str):
            self._solver.flag(literal.name)
        else:
            meaning = self._formula(self._sequence.definitions[literal.name])
            return meaning if literal.value else meaning.negated()
        return literal
