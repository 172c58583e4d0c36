"""Median absolute errors of the estimates, in percent, on simulated samples."""

from harness.monte_carlo import arguments, experiments


def main() -> None:
    options = arguments(__doc__, samples=1000, settings=["table-1", "index-like"])
    for title, tables in experiments(options, bootstrap=0):
        errors = 100 * (tables["estimate"] / tables["truth"] - 1).abs().unstack(sort=False).median().drop(
            "mu"
        )
        print(f"{title}\n{errors.to_frame('median error (%)').T.round(1)}\n", flush=True)


if __name__ == "__main__":
    main()
