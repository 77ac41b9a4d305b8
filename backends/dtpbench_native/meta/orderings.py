"""SelectVariable. Ties go to the constraint that comes first in the problem."""

from collections.abc import Callable

from dtpbench import BackendError
from dtpbench_native.meta.domains import Domains
from dtpbench_native.meta.view import Ordering, SearchView

SelectVariable = Callable[[Domains], int]


def minimum_remaining_values(domains: Domains) -> int:
    """MRV (section 3)."""
    variables = domains.unassigned()
    return int(variables[domains.sizes[variables].argmin()])


def most_negative_coefficients(domains: Domains) -> int:
    """Section 4: among MRV's candidates, the one whose values are most often negative."""
    variables = domains.unassigned()
    sizes = domains.sizes[variables]
    smallest = variables[sizes == sizes.min()]
    return int(smallest[domains.negatives[smallest].argmax()])


def researchers_own(ordering: Ordering, view: SearchView) -> SelectVariable:
    def select_variable(domains: Domains) -> int:
        chosen = ordering(view)
        is_index = hasattr(chosen, "__index__") and 0 <= chosen < len(domains.sizes)
        if not is_index or not domains.sizes[int(chosen)]:
            raise BackendError(f"the ordering returned {chosen!r:.60}, not one of unassigned()")
        return int(chosen)

    return select_variable
