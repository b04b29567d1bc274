"""`eager`, which is now `Chapter.workers`."""

from joblib import effective_n_jobs


def eager(jobs: int | None) -> int | None:
    """`jobs` for a run of many short experiments, none of which alone would repay the processes."""
    return min(effective_n_jobs(-1), 4) if jobs == -1 else jobs
