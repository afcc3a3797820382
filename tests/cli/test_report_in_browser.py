import html
import json
import os
import re
import shutil
import subprocess

import pytest

from helpers.codes import ROOT

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
NAME = "<b>naïve & $co$"

# Appended to the report: measures the page as the browser laid it out.
PROBE = """<script>addEventListener("load", () => {
  const all = selector => [...document.querySelectorAll(selector)];
  const overflows = narrow => {
    document.body.style.width = narrow;
    return document.body.scrollWidth > document.body.clientWidth;
  };
  document.documentElement.dataset.probe = JSON.stringify({
    title: document.querySelector("h1").innerText,
    verdict: document.querySelector(".verdict").innerText,
    sections: all("h2").map(heading => heading.innerText),
    pictures: all("img").map(image => image.naturalWidth),
    widest_label: Math.max(...all("svg text").map(text => text.getBBox().width)),
    box: all("svg rect").at(-1).getBBox().width,
    outside: all("[src], [href]").map(e => e.getAttribute("src") ?? e.getAttribute("href"))
      .filter(to => !to.startsWith("data:") && !(to[0] == "#" && document.querySelector(to))),
    overflows: [overflows(""), overflows("340px")],
  });
})</script>"""


@pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")
def test_the_report_stands_alone_and_fits_the_window(cli, tmp_path):
    code = shutil.copy(ROOT / "design/catalogue/tables/tanner-155.qc", tmp_path / f"{NAME}.qc")
    cli("build", code, "--iterations", 3, "--frames", 20, "-o", tmp_path / "out")
    page = tmp_path / "alone.html"
    page.write_bytes((tmp_path / "out" / "report.html").read_bytes() + PROBE.encode())

    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync window-size=1100,900 dump-dom"
    flags += " no-sandbox" * (os.geteuid() == 0)
    command = [BROWSER, *(f"--{flag}" for flag in flags.split())]
    command += [f"--user-data-dir={tmp_path / 'profile'}", page.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=300, check=True).stdout
    seen = json.loads(html.unescape(re.search(r'data-probe="([^"]*)"', dom)[1]))

    assert seen["title"] == NAME
    assert seen["verdict"].startswith("Verified.")
    assert seen["sections"] == [
        "Code",
        "Error rates",
        "Decoder",
        "Verification",
        "Cost",
        "Reproduce",
    ]
    assert len(seen["pictures"]) == 2 and min(seen["pictures"]) > 500
    assert 0 < seen["widest_label"] < seen["box"]
    assert seen["outside"] == []
    assert seen["overflows"] == [False, False]
