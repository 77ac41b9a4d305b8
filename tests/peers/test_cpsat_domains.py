"""CP-SAT is a fair peer only if its domains give it something to reason from."""

from dtpbench.generators import random_dtp
from dtpbench.plugin import lower
from dtpbench_peers.cpsat_domains import Domains


def test_the_point_held_at_zero_is_one_that_the_constraints_mention():
    form = lower(random_dtp(8, 32, seed=0))
    literals = [each for constraint in form.constraints for part in constraint for each in part]
    assert Domains(form, lambda: None).origin in {point for each in literals for point in each[:2]}
