"""The example notebook runs in a real kernel, outside the checkout."""

import json
import sys

import nbformat
import pytest
from nbclient import NotebookClient

import sv_core as sv
from harness.processes import ROOT


@pytest.mark.slow
def test_the_example_goes_from_a_file_to_a_forecast(tmp_path, monkeypatch):
    # A kernel of this very Python, whatever others the machine has.
    kernel = tmp_path / "kernels/tested/kernel.json"
    kernel.parent.mkdir(parents=True)
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    kernel.write_text(json.dumps({"argv": command, "display_name": "tested", "language": "python"}))
    for name in ("JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path))
    notebook = nbformat.read(ROOT / "examples/file-to-forecast.ipynb", as_version=4)
    NotebookClient(notebook, kernel_name="tested", resources={"metadata": {"path": tmp_path}}).execute()

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.output_type == "stream"] == []  # such as a warning
    figures = [output.data.get("application/vnd.plotly.v1+json") for output in outputs]
    titles = {figure["layout"]["title"]["text"] for figure in figures if figure}
    assert titles >= {"Volatility forecast", "Across the fast time scale"}
    series, fit, *_ = (output.data["text/html"] for output in outputs if "text/html" in output.data)
    assert "5,030" in series
    assert sv.fit(sv.load_sample("nasdaq"), "bayes").verdict in fit
