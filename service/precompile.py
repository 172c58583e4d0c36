"""`python -m svdash.service.precompile` compiles every kernel now, as the Docker image does when it is built."""

import sv_core as sv
from sv_core.data.intake import observe
from sv_core.evaluation.rivals import rivals_for

from .tasks import warm_up_job


def main() -> None:
    warm_up_job(lambda progress: None)
    with_ranges = observe(sv.load_sample("nasdaq").between("2010", "2013"))
    for rival in rivals_for(with_ranges).values():
        rival(with_ranges).forecast(with_ranges, len(with_ranges) - 2)


if __name__ == "__main__":
    main()
