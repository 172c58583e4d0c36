"""`python -m svdash.service.precompile` compiles every kernel now, as the Docker image does when it is built."""

import numpy as np

import sv_core as sv
from sv_core.data.intake import observe
from sv_core.estimation.moments.criterion_map import criterion_map
from sv_core.estimation.options import FitOptions
from sv_core.evaluation.rivals import rivals_for
from sv_core.model.catalogue import TABLE_1

from .tasks import warm_up_job


def main() -> None:
    warm_up_job(lambda progress: None)
    data = sv.load_sample("nasdaq").between("2010", "2013")
    with_ranges = observe(data)
    criterion_map(
        with_ranges.values, TABLE_1, {"nu": np.array([5.0]), "tau_y": np.array([0.1])}, FitOptions()
    )
    for rival in rivals_for(with_ranges).values():
        rival(with_ranges).forecast(with_ranges, len(with_ranges) - 2)


if __name__ == "__main__":
    main()
