"""A correct incremental engine, and subclasses that mishandle assumptions."""

from difftest.broken.deciding import Sound
from dtpbench import Problem
from dtpbench.model.problem import stated
from dtpbench.plugin import FLAG, Bound, Constraint, Engine, Outcome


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
