import html
import json

from support.dashboard import bar_file
from svdash.launcher import main


def test_the_command_writes_the_pages_report_and_never_over_its_input(capsys, tmp_path):
    prices, out = tmp_path / "prices.csv", tmp_path / "report.html"
    prices.write_bytes(bar_file(days=800))
    assert main(["report", str(prices), "--json", "--bootstrap", "0", "--html", str(out)]) == 0
    finding = html.escape(json.loads(capsys.readouterr().out)["findings"][-1])
    page = out.read_text(encoding="utf-8")
    parts = [
        'class="estimates',
        "Correlations: GMM",
        finding,
        "graph-posterior-nu",
        "graph-acf-absolute",
        "Risk as of",
    ]
    assert [page.index(part) for part in parts] == sorted(page.index(part) for part in parts)

    assert main(["report", str(prices), "--html", str(prices)]) == 2
    assert "Choose another name" in capsys.readouterr().err
    assert prices.read_bytes() == bar_file(days=800)
