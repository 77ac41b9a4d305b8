"""The instances, solvers and time limits of the paper's section 5."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from dtpbench.experiments.running.instances import Instance
from dtpbench.experiments.running.runner import compare
from dtpbench.experiments.study import Study
from dtpbench.generators import random_dtp
from dtpbench.generators.draws import require_at_least
from dtpbench.support.files import PathLike

SIZES = (10, 12, 15, 20, 25, 30)
RATIOS = tuple(range(2, 15))
SOLVERS = ("sk", "tsat-is2", "tsat-is3", "csp", "cspi", "cspineg", "cspiac", "cspiiac")
# The paper allows 1,000 s. These keep the experiment under an hour, and censor mostly SK.
_TIMEOUTS = dict.fromkeys(SOLVERS, 30.0) | {"sk": 0.5, "csp": 5.0}
_QUICK_TIMEOUTS = dict.fromkeys(SOLVERS, 1.0) | {"sk": 0.1, "csp": 0.3}


def run(
    *,
    quick: bool = False,
    sizes: Sequence[int] = SIZES,
    ratios: Sequence[int] = RATIOS,
    samples: int | None = None,
    timeout: float | None = None,
    jobs: int = 1,
    out: PathLike | None = None,
    progress: bool = True,
) -> Study:
    """Run the experiment, or what the study file `out` still lacks of it.

    There are 100 `samples` for each size and ratio; if `quick`, 5, under shorter time limits.
    `timeout` gives every solver the same limit.
    """
    if samples is None:
        samples = 5 if quick else 100
    require_at_least(1, samples=samples)
    timeouts = _QUICK_TIMEOUTS if quick else _TIMEOUTS
    return compare(
        _Grid(sizes, ratios, samples),
        SOLVERS,
        timeout=timeouts if timeout is None else timeout,
        jobs=jobs,
        out=out,
        progress=progress,
    )


@dataclass(frozen=True)
class _Grid:
    """Generates instances as they are needed, but tells the progress bar their number."""

    sizes: Sequence[int]
    ratios: Sequence[int]
    samples: int

    def __len__(self) -> int:
        return len(self.sizes) * len(self.ratios) * self.samples

    def __iter__(self) -> Iterator[Instance]:
        for sample, n, ratio in product(range(self.samples), self.sizes, self.ratios):
            # With one seed for all ratios, each instance would be the start of the next.
            seed = (sample * 1000 + n) * 1000 + ratio
            yield Instance(random_dtp(n, ratio * n, k=2, L=100, seed=seed), seed=seed)
