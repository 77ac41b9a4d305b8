"""Small correct solvers, and subclasses that each make one realistic mistake."""

import math
import os
import signal
import time
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, product

from dtpbench import Problem
from dtpbench.difftest import brute_force
from dtpbench.difftest.making.rewriting import map_amounts, map_modes, with_tasks
from dtpbench.model.problem import stated, with_constraints
from dtpbench.planning.minimizing.cutting import Cutting
from dtpbench.planning.minimizing.descent import Descent
from dtpbench.planning.minimizing.stages import Stage
from dtpbench.planning.search import Search
from dtpbench.plugin import (
    FLAG,
    Answer,
    Backend,
    Bound,
    Constraint,
    Engine,
    Optimizer,
    Outcome,
    lower,
)


class Sound(Backend):
    """Forward checking and semantic branching over a distance matrix. `d[y][x]` bounds x - y."""

    infinity = math.inf

    def solve(self, problem, run):
        form = lower(self.read(problem))
        size = form.points + 2 * form.flags
        # A flag is the order of two points of its own.
        edges = [
            [[self.edge(literal, form.points) for literal in disjunct] for disjunct in constraint]
            for constraint in form.constraints
        ]
        d = [[0 if a == b else self.infinity for b in range(size)] for a in range(size)]
        if (d := self.search(d, self.preprocess(edges), run)) is None:
            return Answer("unsat")
        times = self.times(d)
        flags = [times[a] <= times[a + 1] for a in range(form.points, size, 2)]
        return Answer("sat", form.model(times[: form.points], flags))

    def read(self, problem):
        def each(disjunction):
            return tuple(
                tuple(self.bound(x, problem.domain) if isinstance(x, Bound) else x for x in d)
                for d in disjunction
            )

        other = with_constraints(
            problem, (Constraint(each(c.disjuncts)) for c in problem.constraints)
        )
        stated(other).definitions = list(map(each, problem.definitions))
        return other

    def bound(self, bound, domain):
        return bound

    def edge(self, literal, points):
        if literal[0] != FLAG:
            return literal
        a = points + 2 * literal[1]
        return (a, a + 1, 0) if literal[2] else (a + 1, a, -1)

    def preprocess(self, constraints):
        return constraints

    def search(self, d, constraints, run):
        run.check()
        if not constraints:
            return d
        live = [[v for v in c if not any(self.impossible(d, *e) for e in v)] for c in constraints]
        values, *rest = sorted(live, key=len)
        for value in values:
            trial = self.snapshot(d)
            if all(self.add(trial, *edge) for edge in value):
                if found := self.search(trial, rest, run):
                    return found
                if len(value) == 1 and not self.add(d, *self.negation(*value[0])):
                    break
        return None

    def snapshot(self, d):
        return [row[:] for row in d]

    def impossible(self, d, x, y, r):
        return d[x][y] != self.infinity and self.plus(r, d[x][y]) < 0

    def negation(self, x, y, r):
        return y, x, -r - 1

    def plus(self, a, b):
        return a + b

    def add(self, d, x, y, r):
        if Sound.impossible(self, d, x, y, r):
            return False
        into = [(a, row[y]) for a, row in enumerate(d) if row[y] != self.infinity]
        out = [(b, length) for b, length in enumerate(d[x]) if length != self.infinity]
        for (a, before), (b, after) in product(into, out):
            d[a][b] = min(d[a][b], self.plus(self.plus(before, r), after))
        return True

    def times(self, d):
        return [-min(row) for row in d]


class StrictAsNonStrict(Sound):
    def bound(self, bound, domain):
        return bound._replace(strict=False)


class StrictAsMinusOne(Sound):
    def bound(self, bound, domain):
        return Bound(bound.x, bound.y, bound.limit - bound.strict)


class FixedEpsilon(Sound):
    def bound(self, bound, domain):
        if domain == "integer":
            return bound
        return Bound(bound.x, bound.y, bound.limit - Fraction(bound.strict, 10**6))


class RoundsTowardZero(Sound):
    def bound(self, bound, domain):
        whole = domain == "integer" and not bound.strict
        return bound._replace(limit=int(bound.limit)) if whole else bound


class FloatConstants(Sound):
    def bound(self, bound, domain):
        return bound._replace(limit=Fraction(float(bound.limit)))


class FloatSums(Sound):
    def plus(self, a, b):
        return int(float(a) + float(b))


class IntegersAsReals(Sound):
    def read(self, problem):
        other = super().read(problem)
        other.domain = "real"
        return other


class Wraps32(Sound):
    bits = 32

    def plus(self, a, b):
        half = 2 ** (self.bits - 1)
        return (a + b + half) % (2 * half) - half


class Wraps64(Wraps32):
    bits = 64


class WidthFromConstants(Wraps32):
    """Uses 16 bits when every constant fits, and forgets that sums are larger."""

    bits = 16

    def solve(self, problem, run):
        if lower(problem).largest >= 2**15 - 1:
            return Sound().solve(problem, run)
        return super().solve(problem, run)


class FiniteInfinity(Sound):
    infinity = 10**9


class OffByOneNegation(Sound):
    def negation(self, x, y, r):
        return y, x, -r - 2


class SwappedAmv(Sound):
    def impossible(self, d, x, y, r):
        return super().impossible(d, y, x, r)


class ZeroCycleIsNegative(Sound):
    def impossible(self, d, x, y, r):
        return super().impossible(d, x, y, r - 1)


class UnsoundIsClause(Sound):
    """Takes two opposite bounds to exclude each other even where they leave one value."""

    def preprocess(self, constraints):
        edges = {edge for constraint in constraints for value in constraint for edge in value}
        pairs = [(p, q) for p in edges for q in edges if p < q and p[:2] == q[1::-1]]
        clashes = [(p, q) for p, q in sorted(pairs) if p[2] + q[2] <= 0]
        return constraints + [[[self.negation(*edge)] for edge in pair] for pair in clashes]


class MissedUndo(Sound):
    """Leaves one row of the matrix out of what it restores."""

    def snapshot(self, d):
        return [*super().snapshot(d[:-1]), d[-1]]


class OneSource(Sound):
    """Reads the schedule off the distances from time 0, which does not reach every point."""

    def times(self, d):
        return [0 if length == self.infinity else length for length in d[0]]


class HalfAnInterval(Sound):
    def preprocess(self, constraints):
        return [[value[:1] for value in constraint] for constraint in constraints]


class SkipsEmptyDisjunctions(Sound):
    def preprocess(self, constraints):
        return [constraint for constraint in constraints if constraint]


class ThirdDisjunctLost(Sound):
    def preprocess(self, constraints):
        return [constraint[:2] for constraint in constraints]


class StrictWithoutModel(StrictAsNonStrict):
    """Like a binary that prints a verdict alone: only a proof of `unsat` convicts it."""

    def solve(self, problem, run):
        return Answer(super().solve(problem, run).status)


class RaisesOnFlags(Sound):
    def edge(self, literal, points):
        if literal[0] == FLAG:
            raise KeyError(f"flag {literal[1]}")
        return literal


class KilledByFlags(Sound):
    def solve(self, problem, run):
        if problem.flag_names:
            os.kill(os.getpid(), signal.SIGTERM)
        return super().solve(problem, run)


class HangsOnFlags(Sound):
    def solve(self, problem, run):
        while problem.flag_names:
            time.sleep(1)
        return super().solve(problem, run)


class Silent(Backend):
    def solve(self, problem, run):
        return Answer("unknown")


class SoundEngine(Engine):
    def __init__(self):
        self.constraints = []

    def add(self, form):
        self.constraints += form.constraints
        self.points, self.flags = form.points, form.flags

    def solve(self, run, assumptions=()):
        problem = Problem("integer")
        names = [None, *(problem.point(f"p{index}").name for index in range(1, self.points))]
        flags = [problem.flag(f"f{index}")._formula for index in range(self.flags)]
        for constraint in [*self.constraints, *([[each]] for each in assumptions)]:
            disjuncts = [
                tuple(
                    flags[y]._replace(value=bool(r)) if x == FLAG else Bound(names[x], names[y], r)
                    for x, y, r in disjunct
                )
                for disjunct in constraint
            ]
            stated(problem).append(Constraint(tuple(disjuncts)))
        if (model := Sound().solve(problem, run).model) is None:
            return Outcome("unsat", core=self.core(assumptions))
        times = [0, *(model[name] for name in names[1:])]
        return Outcome("sat", times, [model[flag.name] for flag in flags])

    def core(self, assumptions):
        return range(len(assumptions))


class Incremental(Sound):
    engine_class = SoundEngine

    def new_engine(self):
        return self.engine_class()


class KeepsAssumptions(Incremental):
    class engine_class(SoundEngine):
        def solve(self, run, assumptions=()):
            outcome = super().solve(run, assumptions)
            self.constraints += [[[each]] for each in assumptions]
            return outcome


class ShortCore(Incremental):
    class engine_class(SoundEngine):
        def core(self, assumptions):
            return range(len(assumptions) - 1)


class Scheduler(Backend):
    """Takes tasks as stated. It checks each pool of resources for overload before it searches."""

    takes_tasks = True

    def solve(self, problem, run):
        if self.overloaded(stated(problem)):
            return Answer("unsat")
        return brute_force(self.read(problem), effort=10**5)

    def read(self, problem):
        resources = map(self.resource, stated(problem).resources.values())
        return with_tasks(problem, map_modes(problem, self.mode), resources)

    def resource(self, resource):
        return resource

    def mode(self, mode):
        return mode

    def overloaded(self, plan):
        units = [c.disjuncts[0] for c in plan.constraints if len(c.disjuncts) == 1]
        ends = [each.limit for unit in units for each in unit if each[:2] == ("makespan", None)]
        tasks = [task for task in plan.tasks.values() if task.end and self.must_run(task)]
        for pool in [*zip(plan.resources), tuple(plan.resources)] if ends else ():
            work = sum(min(self.work(mode, pool) for mode in task.modes) for task in tasks)
            size = self.pool_size([plan.resources[name].capacity for name in pool])
            if work and self.exceeds(work, size * min(ends)):
                return True
        return False

    def must_run(self, task):
        return not task.present

    def work(self, mode, pool):
        return mode.least * sum(amount for name, amount in mode.uses if name in pool)

    def pool_size(self, capacities):
        return sum(capacities)

    def exceeds(self, work, room):
        return work > room


class OffByOneEnergy(Scheduler):
    def exceeds(self, work, room):
        return work >= room


class AbsentTaskCounted(Scheduler):
    def must_run(self, task):
        return True


class LongestDurationCounted(Scheduler):
    def work(self, mode, pool):
        return super().work(mode._replace(least=mode.most or mode.least), pool)


class PoolTooSmall(Scheduler):
    """Takes every member of a pool to be as small as the smallest."""

    def pool_size(self, capacities):
        return len(capacities) * min(capacities, default=0)


class SecondResourceIgnored(Scheduler):
    def mode(self, mode):
        return mode._replace(uses=mode.uses[:1])


class ClosedIntervals(Scheduler):
    """Tasks that touch are taken to overlap."""

    def resource(self, resource):
        is_plain = resource.capacity == 1 and not resource.has_changeovers
        return resource._replace(changeover=Fraction(1, 100)) if is_plain else resource

    def read(self, problem):
        modes = [mode for task in stated(problem).tasks.values() for mode in task.modes]
        is_shared = any(amount < 1 for mode in modes for _, amount in mode.uses)
        return problem if is_shared else super().read(problem)


class ClosuresRoundedDown(Scheduler):
    def resource(self, resource):
        return resource._replace(closed=[(begin // 1, end // 1) for begin, end in resource.closed])


class ChangeoversBetweenNeighbours(Scheduler):
    def solve(self, problem, run):
        plan = stated(problem)
        quick = [each._replace(changeovers=None) for each in plan.resources.values()]
        answer = super().solve(with_tasks(problem, None, quick), run)
        for name, resource in plan.resources.items() if answer.model else ():
            held = sorted(
                (*task.span_in(answer.model), task.name)
                for task in plan.tasks.values()
                if (mode := task.mode_in(answer.model)) and name in dict(mode.uses)
            )
            held = [each for each in held if each[0] < each[1]]
            if any(b[0] - a[1] < resource.gap(a[2], b[2]) for a, b in pairwise(held)):
                return super().solve(problem, run)
        return answer


class UnsignedWeights(Scheduler):
    def read(self, problem):
        return map_amounts(problem, abs)


class Minimizer(Backend, Optimizer):
    """Its own optimiser, which passes on what a sound one finds."""

    def solve(self, problem, run):
        return Sound().solve(problem, run)

    def new_optimizer(self):
        return self

    def improve(self, form, goal, run):
        for progress in Descent(Search("cdcl"), form, goal, run).progress():
            yield self.report(progress, goal)

    def report(self, progress, goal):
        return progress


class BoundOneTooHigh(Minimizer):
    def report(self, progress, goal):
        return progress if progress.bound is None else replace(progress, bound=progress.bound + 1)


class OptimumClaimedEarly(Minimizer):
    def report(self, progress, goal):
        return replace(progress, ending="proved") if progress.times else progress


class NegativeIsUnbounded(Minimizer):
    def report(self, progress, goal):
        is_negative = progress.times and progress.times[goal.x] < progress.times[goal.y]
        return replace(progress, ending="unbounded") if is_negative else progress


class NeverUnbounded(Minimizer):
    """Like a solver whose variables have finite domains."""

    def improve(self, form, goal, run):
        floor = [[(goal.y, goal.x, form.path_bound)]]
        return super().improve(replace(form, constraints=[*form.constraints, floor]), goal, run)


class HintAsUpperBound(Minimizer):
    def improve(self, form, goal, run):
        times = {0: 0, **goal.hinted_times}
        if goal.x in times and goal.y in times:
            ceiling = [[(goal.x, goal.y, times[goal.x] - times[goal.y])]]
            form = replace(form, constraints=[*form.constraints, ceiling])
        return super().improve(form, goal, run)


class Reducer(Minimizer):
    """Passes on what the shared method finds for the cost as it reads it."""

    def reduce(self, form, cost, run):
        stage = Stage(form, self.read(cost), None, 0, None, None, [])
        return Cutting(Search("cdcl"), stage, run).progress()


class WeightsIgnored(Reducer):
    def read(self, cost):
        return replace(cost, penalties=[(literal, 1) for literal, _ in cost.penalties])


class TimesIgnoredBesideWishes(Reducer):
    def read(self, cost):
        return replace(cost, points={}) if cost.penalties else cost
