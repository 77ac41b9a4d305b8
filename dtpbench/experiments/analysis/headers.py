"""What people read in place of the columns' keys. A key that is plain enough stands for itself."""

HEADERS = {
    "read_seconds": "reading (s)",
    "translate_seconds": "translation (s)",
    "solve_seconds": "search (s)",
    "verify_seconds": "verification (s)",
    "cpu_seconds": "CPU time (s)",
    "peak_mib": "peak memory (MiB)",
    "timeout": "time limit (s)",
    "memory_mib": "memory limit (MiB)",
    "memory_gib": "memory (GiB)",
    "median_seconds": "median (s)",
    "par2": "PAR-2 (s)",
    "mean_gap": "mean gap (%)",
    "primal_integral": "primal integral (s)",
    "censored": "with an unsolved run",
    "at_least": "speed-up at least",
    "at_most": "speed-up at most",
    "ci_low": "interval from",
    "ci_high": "interval to",
}
# For the summary and the speed-ups: the counts that are shown only if some row has any.
COUNTS = [
    ["sat", "unsat", "unverified", "timeouts", "failed", "wrong", "disputed"],
    ["censored"],
]
OPTIMUM_COUNTS = ["failed", "wrong", "disputed"]
GAP_NOTE = (
    "A gap is the excess over the best known value. In a mean it is at most 100%, and 100% without "
    "a schedule. The primal integral is the area under that gap until the time limit."
)
