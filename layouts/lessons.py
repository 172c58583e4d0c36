"""The guided lessons. Each sets a scene, asks for a few steps, and says what to see.

tests/page/test_lesson_claims.py checks their figures against the core.
"""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Move:
    """Drag a slider to `target`. It has arrived anywhere `within` that range."""

    name: str
    target: float
    within: tuple[float, float]


@dataclass(frozen=True)
class Choose:
    """Give a tab's control a value."""

    control: str
    value: str
    label: str


@dataclass(frozen=True)
class Fit:
    """Fit the data, then read each fit's interval for the parameter `read`."""

    read: str
    leave_out: str = ""
    """A year, a month or a day for it to leave out, such as "1987-10". """


Step = Move | Choose | Fit


@dataclass(frozen=True)
class Lesson:
    title: str
    idea: str
    equations: tuple[str, ...]
    attempt: str
    sight: str
    steps: tuple[Step, ...]
    charts: tuple[str, ...]
    """The charts that stand right under the lesson. A phone has room for the first."""
    view: str = "curves"
    params: dict[str, float] = field(default_factory=dict)
    """Changes from the paper's values."""
    overlays: tuple[str, ...] = ()
    controls: dict[str, str | list[str]] = field(default_factory=dict)
    span: tuple[str, str] | None = None
    """A part of the paper's sample."""
    fits: tuple[dict[str, str], ...] = ()
    """Forms to fit as it opens. The first is in force, and the others stand beside it."""


_AS_IN_THE_PAPER = {"method": "paper", "formula": "published", "iterations": "0"}


LESSONS = {
    "clustering": Lesson(
        "Volatility clusters",
        "A return is a random shock times the volatility $Y+Z$. Each factor wanders and is pulled back to its "
        "level, and its time scale $\\tau$ says how slowly.",
        (r"dX=(Y+Z)\,dW^X", r"dY=-\frac{Y-y_\infty}{\tau_Y}\,dt+\sigma_Y Y\,dW^Y"),
        "Only the fast factor is on, and it forgets within a day. Drag $\\tau_Y$ up to about 0.2 years.",
        "Lone spikes gather into calm and stormy spells, like those of the S&P 500.",
        (Move("tau_y", 0.2, (0.14, 0.3)),),
        ("simulated-returns", "real-returns"),
        view="simulator",
        params={"y_inf": 0.147, "z_inf": 0, "tau_y": 0.004, "nu": 5, "rho_xy": 0},
    ),
    "leverage": Lesson(
        "Falls raise volatility",
        "The leverage asks whether today's return foretells later volatility. In the model it comes from the "
        "correlation $\\rho_{XY}$ between shocks to the price and to the fast factor.",
        (r"\mathcal L(\tau)=\mathbb E[dX_t\,dX_{t+\tau}^2]\;/\;\mathbb E[dX_t^2]^2",),
        "Drag $\\rho_{XY}$ from 0 down to about −0.8.",
        "The leverage sinks onto the data, at positive lags only: falls foretell volatility, but volatility "
        "does not foretell falls. The autocorrelation stays still.",
        (Move("rho_xy", -0.8, (-0.9, -0.7)),),
        ("leverage", "acf"),
        params={"rho_xy": 0},
        overlays=("negative",),
    ),
    "tails": Lesson(
        "Fat tails",
        "Every shock is Gaussian, yet mixing calm days with stormy ones gives a power law. Moments of order "
        "$\\nu$ and above are infinite.",
        (r"P(|\Delta X|>x)\sim x^{-\nu}",),
        "Drag $\\nu$ from 40 down to about 4.2.",
        "The model leaves the Gaussian and reaches the data's tails. The last dot is 19 October 1987, which "
        "stands out even then.",
        (Move("nu", 4.2, (3.7, 4.8)),),
        ("tails", "density"),
        view="distribution",
        params={"nu": 40},
    ),
    "two_scales": Lesson(
        "Why two time scales",
        "Most of the leverage dies within weeks, while the autocorrelation lasts for many months. One factor has one "
        "clock, and cannot do both. Each curve is a sum of exponentials.",
        (r"\mathcal A(\tau)\approx a_Y\,e^{-\tau/\tau_Y}+a_Z\,e^{-\tau/\tau_Z}+\dots",),
        "The slow factor is off. Raise $z_\\infty$ to 0.055, then lower $y_\\infty$ to 0.09.",
        "In the autocorrelation a green slow part appears and carries the long lags, where one factor plunges. "
        "The leverage keeps its short time scale.",
        (Move("z_inf", 0.055, (0.045, 0.065)), Move("y_inf", 0.09, (0.08, 0.1))),
        ("acf", "leverage"),
        params={"y_inf": 0.147, "z_inf": 0, "tau_z": 0.8},
        overlays=("parts", "log_value"),
    ),
    "gmm": Lesson(
        "What GMM does",
        "The generalised method of moments does what you do with the sliders: it makes the model's moments and "
        "curves $m_i(\\theta)$ match the data's $\\hat m_i$, weighting each by its precision.",
        (r"\hat\theta=\arg\min_\theta\textstyle\sum_i w_i\,\big(m_i(\theta)-\hat m_i\big)^2",),
        "Lower $y_\\infty$ and $z_\\infty$ until the blue dot lies in the brightest place. Then press Fit.",
        "GMM lands in the same long valley: it fixes $y_\\infty+z_\\infty$ well, and the split far less.",
        (Move("y_inf", 0.085, (0.078, 0.098)), Move("z_inf", 0.06, (0.048, 0.066)), Fit("z_inf")),
        ("map",),
        view="map",
        params={"y_inf": 0.15, "z_inf": 0.1},
    ),
    "uncertainty": Lesson(
        "How sure is a fit?",
        "A slider alone shows what its parameter does. To see what the data allow, hold it, and let the others make "
        "up for it. The least mismatch $Q$ that is left is its profile. Forty years are only one sample, so a small "
        "rise can be chance.",
        (r"Q(\tau_Z)=\min_{\text{others}}\textstyle\sum_i w_i\,\big(m_i(\theta)-\hat m_i\big)^2",),
        "Switch on Others follow. Drag $\\tau_Z$ down to 0.5 years, then up to 3, and watch the other values.",
        "$\\rho_{XY}$ and the two levels make up for it, and the curves hardly move. The data cannot tell half a year "
        "from three, so the paper's ±0.02 is far too sure.",
        (
            Choose("follow", "on", "Others follow"),
            Move("tau_z", 0.5, (0.42, 0.62)),
            Move("tau_z", 3, (2.3, 4)),
        ),
        ("acf", "leverage"),
        params={"tau_z": 0.84},
    ),
    "absolute": Lesson(
        "Why squares mislead",
        "The autocorrelation of squared returns is divided by their fourth powers, and one day, 19 October 1987, "
        "supplies 65% of those. Leaving that month out triples the curve, and raises that of absolute returns by "
        "only 9%.",
        (
            r"\mathrm{Corr}(r_t^2,\,r_{t+\tau}^2)\text{ needs }\nu>4",
            r"\mathrm{Corr}(|r_t|,|r_{t+\tau}|)\text{ needs }\nu>2",
        ),
        "Fit without October 1987, and watch the dots. Then switch to absolute returns, raise $\\tau_Z$ to 1.5 "
        "years, and lower $\\nu$ to 3.5.",
        "The dots leap, and GMM's $\\tau_Y$, 24 days with that month, becomes 68. Absolute returns show that long "
        "memory either way, and the model follows them at a $\\nu$ too low for squares.",
        (
            Fit("tau_y", leave_out="1987-10"),
            Choose("power", "1", "Absolute returns"),
            Move("tau_z", 1.5, (1.1, 2.1)),
            Move("nu", 3.5, (3.1, 3.9)),
        ),
        ("acf", "leverage"),
        params={"y_inf": 0.08, "z_inf": 0.065, "nu": 6},
    ),
    "forecast": Lesson(
        "Forecasts and value at risk",
        "It is 28 October 2008, in a storm. With one factor, the time scale $\\tau_Y$ says how soon it "
        "should fade. The 99% value at risk is the loss that should be exceeded one time in a hundred.",
        (r"\mathbb E[Y_{t+h}]=y_\infty+(Y_t-y_\infty)\,e^{-h/\tau_Y}", r"P(\text{loss}>\mathrm{VaR})=1\%"),
        "This model's memory is only five days. Drag $\\tau_Y$ up to about 0.25 years.",
        "The forecast stays high for months. The 99% value at risk for tomorrow grows by a fifth, but that "
        "for ten days by over half: the longer the horizon, the more memory matters.",
        (Move("tau_y", 0.25, (0.18, 0.36)),),
        ("forecast",),
        view="volatility",
        params={"y_inf": 0.147, "z_inf": 0, "tau_y": 0.02},
        controls={"volatility-source": ["sliders"]},
        span=("2004", "2008-10-28"),
    ),
    "sensitivity": Lesson(
        "Which parameter matters?",
        "An elasticity is the percent by which an output $f$ changes when a parameter $\\theta$ grows by 1%. It "
        "has no units, so it compares any two parameters, but it holds only near their present values.",
        (r"\varepsilon=\frac{\partial\ln|f|}{\partial\ln|\theta|}",),
        "Drag $\\nu$ from 12 down to about 4.3, and watch the kurtosis.",
        "Its elasticity to $\\nu$ goes from −0.3 to about −12: as $\\nu$ nears 4, a fourth moment is about to "
        "diverge. The two forecasts hardly feel $\\nu$, and hang most on the level $y_\\infty$.",
        (Move("nu", 4.3, (4.15, 4.5)),),
        ("sensitivity-profile",),
        view="map",
        params={"nu": 12},
        controls={"sensitivity-output": "kurtosis"},
    ),
    "paper": Lesson(
        "The paper's result",
        "The paper's sample, conditions and leverage formula give its Figure 2: a fit from lag $K'=2\\tau_L=50$, one "
        "from lag 1, and one with one factor. Each condition is weighted by its own variance. The full weighting "
        "matrix that the paper describes draws a curve four times too high.",
        (),
        "The blue line is Table 1. Drag $\\tau_Z$ to our 0.77 years, and compare the tables below.",
        "Five of Table 1's six values come out within our intervals. $\\tau_Z$ does not: 0.40 years leaves the curve "
        "at half the data's. Our errors are up to 14 times the paper's, and $\\nu$'s correlations have the other sign. "
        "The paper does not say enough of its weights to tell why.",
        (Move("tau_z", 0.77, (0.68, 0.88)),),
        ("acf", "leverage"),
        overlays=("one_factor",),
        fits=(_AS_IN_THE_PAPER | {"acf_first": "50"}, _AS_IN_THE_PAPER | {"acf_first": "1"}),
    ),
}
