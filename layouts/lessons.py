"""Six guided lessons. Each sets the scene, asks for one thing, and says what to see."""

from dataclasses import dataclass, field
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from .parts import aria, button


@dataclass(frozen=True)
class Lesson:
    title: str
    idea: str
    equation: str
    attempt: str
    sight: str
    view: str = "curves"
    params: dict[str, float] = field(default_factory=dict)
    """Changes from the paper's values."""
    overlays: tuple[str, ...] = ()


LESSONS = {
    "clustering": Lesson(
        "Volatility clusters",
        "A return is a random shock times the volatility $Y+Z$. Each factor wanders and is pulled back to its "
        "level, and its time scale $\\tau$ says how slowly.",
        r"dX=(Y+Z)\,dW^X,\qquad dY=-\frac{Y-y_\infty}{\tau_Y}\,dt+\sigma_Y Y\,dW^Y",
        "Only the fast factor is on, and it forgets within a day. Drag $\\tau_Y$ up to about 0.2 years.",
        "Lone spikes gather into calm and stormy spells, like those of the S&P 500 beside them.",
        view="simulator",
        params={"y_inf": 0.147, "z_inf": 0, "tau_y": 0.004, "nu": 5},
    ),
    "leverage": Lesson(
        "Falls raise volatility",
        "The leverage asks whether today's return foretells later volatility. In the model it comes from the "
        "correlation $\\rho_{XY}$ between shocks to the price and to the fast factor.",
        r"\mathcal L(\tau)=\frac{\mathbb E[dX_t\,dX_{t+\tau}^2]}{\mathbb E[dX_t^2]^2}",
        "Drag $\\rho_{XY}$ from 0 down to about −0.8.",
        "The left curve sinks onto the data, at positive lags only: falls foretell volatility, but volatility "
        "does not foretell falls. The right curve stays still.",
        params={"rho_xy": 0},
        overlays=("negative",),
    ),
    "tails": Lesson(
        "Fat tails",
        "Every shock is Gaussian, yet mixing calm days with stormy ones gives a power law. Moments of order "
        "$\\nu$ and above are infinite.",
        r"P(|\Delta X|>x)\sim x^{-\nu}",
        "Drag $\\nu$ from 40 down to about 4.2.",
        "The model leaves the Gaussian and reaches the data's tails. The last dot is 19 October 1987, which "
        "stands out even then.",
        view="distribution",
        params={"nu": 40},
    ),
    "two_scales": Lesson(
        "Why two time scales",
        "The leverage dies within weeks, while the autocorrelation lasts for many months. One factor has one "
        "clock, and cannot do both. Each curve is a sum of exponentials.",
        r"\mathcal A(\tau)\approx a_Y\,e^{-\tau/\tau_Y}+a_Z\,e^{-\tau/\tau_Z}+\dots",
        "The slow factor is off. Raise $z_\\infty$ to 0.055, then lower $y_\\infty$ to 0.09.",
        "On the right, a green slow part appears and carries the long lags, where one factor plunges. The "
        "leverage keeps its short time scale.",
        params={"y_inf": 0.147, "z_inf": 0, "tau_z": 0.8},
        overlays=("parts", "log_value"),
    ),
    "gmm": Lesson(
        "What GMM does",
        "The generalised method of moments does what you do with the sliders: it makes the model's moments and "
        "curves $m_i(\\theta)$ match the data's $\\hat m_i$, weighting each by its precision.",
        r"\hat\theta=\arg\min_\theta\sum_i w_i\,\big(m_i(\theta)-\hat m_i\big)^2",
        "Move $y_\\infty$ and $z_\\infty$ until the blue dot lies in the brightest place. Then press Fit.",
        "The fit lands in the same valley. The valley is long: the data fix $y_\\infty+z_\\infty$ well, and the "
        "split between them far less.",
        view="map",
        params={"y_inf": 0.15, "z_inf": 0.1},
    ),
    "uncertainty": Lesson(
        "How sure is a fit?",
        "Forty years are one sample. At each lag, the band holds 90% of what samples of this length would give "
        "if the model were true. The bootstrap refits such samples to find its intervals.",
        r"\hat\theta\;\longrightarrow\;\text{simulate}\;\longrightarrow\;\hat\theta^*_1,\dots,\hat\theta^*_{200}",
        "Drag $\\tau_Z$ between 0.2 and 2 years. Then press Fit, and read its interval in the table below.",
        "On the right, the data stay mostly inside the band all the way, so they barely constrain $\\tau_Z$. Its "
        "interval is far wider than the paper's ±0.02.",
        overlays=("band",),
    ),
}


def lesson_card(key: str) -> Component:
    lesson, keys = LESSONS[key], list(LESSONS)
    place = keys.index(key)
    steps = [
        button(
            str(number),
            "lesson",
            other,
            className="quiet",
            title=LESSONS[other].title,
            **aria(label=f"Lesson {number}: {LESSONS[other].title}", current=str(other == key).lower()),
        )
        for number, other in enumerate(keys, start=1)
    ]
    onward = [
        button("Next", "lesson", following, id="lesson-next") for following in keys[place + 1 : place + 2]
    ]
    head = [
        html.H2(f"Lesson {place + 1}: {lesson.title}"),
        html.Div(
            [*steps, *onward, button("Close", "lesson", "", id="lesson-close", className="quiet")],
            className="actions",
        ),
    ]
    # The key below remounts the text: Dash would keep the last lesson's typeset equations.
    columns = [
        f"{lesson.idea}\n\n$\\displaystyle {lesson.equation}$",
        f"**Try.** {lesson.attempt}\n\n**See.** {lesson.sight}",
    ]
    return html.Section(
        [
            html.Div(head, className="card-head"),
            html.Div([dcc.Markdown(text, mathjax=True) for text in columns], className="pair", key=key),
        ],
        className="card lesson",
    )


def lesson_settings() -> dict[str, Any]:
    """Each lesson's scene. `controls` may name any tab's control, by id."""
    return {
        key: {"view": x.view, "pick": "paper", "params": x.params, "controls": {"overlays": x.overlays}}
        for key, x in LESSONS.items()
    }
