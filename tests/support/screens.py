"""The screens that the page is made for, and checks of what can be seen on them."""

from support.dashboard import Dashboard

SCREENS = {
    "phone": {"query": "", "width": 390, "height": 844, "has_touch": True, "is_mobile": True},
    "laptop": {"query": "", "width": 1366, "height": 768},
    "projector": {"query": "?present=1", "width": 1920, "height": 1080},
    "small projector": {"query": "?present=1", "width": 1280, "height": 720},
}

_HIDDEN = """selectors => selectors.flatMap((selector) => {
  const elements = [...document.querySelectorAll(selector)];
  if (!elements.length) return [`${selector} is missing`];
  return elements.flatMap((element) => {
    const { left, right, top, bottom, width, height } = element.getBoundingClientRect();
    if (!width || !height) return [`${selector} is not shown`];
    const [dx, dy] = [Math.min(width / 3, 10), Math.min(height / 3, 10)];
    const points = [[left + dx, top + dy], [right - dx, top + dy], [left + dx, bottom - dy], [right - dx, bottom - dy]];
    // A chart on a touch screen lets the pointer through to its frame.
    const own = element.closest(".frame, .equations") ?? element;
    const covers = points.map((point) => document.elementFromPoint(...point))
      .filter((found) => !own.contains(found) && !found?.closest("#scales")); // see switches_over_the_axis
    return covers.slice(0, 1).map((cover) => `${selector} is under ${cover?.outerHTML.slice(0, 60) ?? "the edge"}`);
  });
})"""

_LEGENDS = """() => [...document.querySelectorAll(".js-plotly-plot")].filter((plot) => {
  const [legend, area] = [".legend", ".nsewdrag"].map((part) => plot.querySelector(part)?.getBoundingClientRect());
  return legend?.height && area && legend.bottom > area.top + 2 && legend.top < area.bottom - 2;
}).map((plot) => plot.closest("[id^=graph-]").id)"""

_SWITCHES = """() => {
  const own = document.querySelector("#scales").getBoundingClientRect();
  return [...document.querySelectorAll("#graph-acf :is(.xtitle, .xtick text), #caption-acf")].filter((text) => {
    const { left, right, top, bottom } = text.getBoundingClientRect();
    return right > own.left && left < own.right && bottom > own.top + 2 && top < own.bottom - 2;
  }).map((text) => text.textContent);
}"""

_CELLS = """() => [...document.querySelectorAll(".scroller tbody td")].filter((cell) => cell.offsetWidth && (
  cell.scrollWidth > cell.clientWidth + 2
  || cell.getBoundingClientRect().bottom > cell.closest(".scroller").getBoundingClientRect().bottom + 2
)).map((cell) => cell.textContent)"""

_TABLES = """() => [...document.querySelectorAll("table")].filter((table) => {
  const box = table.parentElement;
  return table.offsetWidth > box.clientWidth + 2 && !getComputedStyle(box, "::before").content.includes("Scroll");
}).map((table) => table.parentElement.ariaLabel)"""


def hidden_parts(dash: Dashboard, selectors: list[str]) -> list[str]:
    """What is missing, off the screen, clipped or covered at any of its corners."""
    return dash.page.evaluate(_HIDDEN, selectors)


def legends_over_data(dash: Dashboard) -> list[str]:
    return dash.page.evaluate(_LEGENDS)


def switches_over_the_axis(dash: Dashboard) -> list[str]:
    """The axis switches lie in the chart's margin, where they must cover no text."""
    return dash.page.evaluate(_SWITCHES)


def cells_cut_or_spilled(dash: Dashboard) -> list[str]:
    """Figures that run into the next column, or that lie below their table's box."""
    return dash.page.evaluate(_CELLS)


def tables_cut_without_a_cue(dash: Dashboard) -> list[str]:
    return dash.page.evaluate(_TABLES)
