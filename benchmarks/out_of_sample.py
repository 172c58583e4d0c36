"""Out-of-sample scores against arch's GARCH models: fit on the first 70% of each series, score the rest."""

import argparse
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

import sv_core as sv
from sv_core.evaluation.comparison import THIS_MODEL, Comparison
from sv_core.evaluation.rivals import RIVALS

SIGNS = {"log_score": 1, "qlike": -1}


def series(paths: list[Path], every_column: bool) -> Iterator[tuple[str, sv.SeriesData]]:
    if not paths:
        yield from ((name, sv.load_sample(name)) for name in ("sp500", "nasdaq", "wti"))
    for file in (file for path in paths for file in (sorted(path.iterdir()) if path.is_dir() else [path])):
        try:
            data = sv.read_series(file)
            if every_column and data.choices.columns:
                yield from ((column, sv.read_series(file, column=column)) for column in data.choices.columns)
            else:
                yield file.stem, data
        except sv.SVError as error:
            print(f"{file.name} is left out: {error}")


def compare(returns: pd.Series, periods_per_year: float, control_seed: int | None) -> Comparison:
    """The control shows how often the model wins when it is true."""
    comparison = sv.compare_models(returns, periods_per_year=periods_per_year)
    if control_seed is None:
        return comparison
    path = sv.simulate(comparison.params, len(returns), control_seed, periods_per_year=periods_per_year)
    return sv.compare_models(path["return"], periods_per_year=periods_per_year)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "paths", nargs="*", type=Path, help="price files or folders; default: built-in samples"
    )
    parser.add_argument("--every-column", action="store_true", help="each column of a file is a series")
    parser.add_argument("--last", type=int, default=0, help="use only this many of the latest returns")
    parser.add_argument(
        "--control", action="store_true", help="score a path simulated from each series' fit in its place"
    )
    args = parser.parse_args()

    print("Lead over the best arch model, in thousandths a period, with its Diebold–Mariano p-value")
    print(f"{'series':24}{'returns':>8}{'log score':>11}{'p':>6}{'QLIKE':>9}{'p':>6}{'t dof':>7}")
    leads: dict[str, list[pd.Series]] = {score: [] for score in SIGNS}
    clear: dict[str, list[float]] = {score: [] for score in SIGNS}
    for seed, (name, data) in enumerate(series(args.paths, args.every_column)):
        returns = data.returns.iloc[-args.last :]
        try:
            comparison = compare(returns, data.periods_per_year, seed if args.control else None)
        except sv.SVError as error:
            print(f"{name} is left out: {error}")
            continue
        table, cells = comparison.table, []
        for score, sign in SIGNS.items():
            lead = sign * (table[score][THIS_MODEL] - table[score].drop(THIS_MODEL))
            best = lead[list(RIVALS)].idxmin()
            p_value = table[f"{score}_p"][best]
            leads[score].append(pd.concat([lead, pd.Series({"best of arch": lead[best]})]))
            clear[score].append(lead[best] if p_value < 0.05 else 0.0)
            cells.append(f"{1e3 * lead[best]:9.1f}{p_value:6.2f}")
        dof = comparison.params.shock_dof
        print(
            f"{name[:23]:24}{len(returns):8,}  {''.join(cells)}{f'{dof:.1f}' if dof else '–':>7}", flush=True
        )

    for score, rows in leads.items():
        if rows:
            frame = pd.DataFrame(rows)
            wins, losses = sum(lead > 0 for lead in clear[score]), sum(lead < 0 for lead in clear[score])
            print(
                f"\n{score} on {len(frame)} series. With p < 0.05 against the best: {wins} won, {losses} lost"
            )
            print(pd.DataFrame({"wins": (frame > 0).sum(), "median lead": (1e3 * frame.median()).round(1)}))


if __name__ == "__main__":
    main()
