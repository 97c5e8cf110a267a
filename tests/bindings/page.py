"""Moves the sliders of the example page in Chromium:  page.py FOLDER

FOLDER holds layer.html, and the same solver as a program in layer/, which gives the right values.
$CHROMIUM names the browser, if it is not `chromium`.
"""

import functools
import http.server
import json
import math
import os
import pathlib
import queue
import signal
import subprocess
import sys
import tempfile
import threading
from typing import Any

MOVES = [("attach", 20), ("limit", 30), ("attach", 300), ("limit", 500), ("attach", 10), ("limit", 1)]
ATTACHMENTS = range(10, 301)
PATIENCE_SECONDS = 120

# It looks straight after each event, since the page must follow at once.
DRIVER = """<!doctype html><iframe src="layer.html" width="800" height="800"></iframe><script>
const report = (what) => fetch("/", { method: "POST", body: JSON.stringify(what) });
onerror = (message) => report({ error: message });
function drive() {
  const element = (id) => frames[0].document.getElementById(id);
  if (!element("bound").value) return setTimeout(drive, 20);
  const look = () => ({
    attach: element("attach-value").value, limit: element("limit-value").value,
    bound: element("bound").value,
    curve: Array.from(element("curve").points, (point) => [point.x, point.y]),
    marker: [element("marker").cx.baseVal.value, element("marker").cy.baseVal.value],
    rules: Array.from(element("axes").querySelectorAll("line"),
                      (line) => [Number(line.nextSibling.textContent), line.y1.baseVal.value]),
  });
  const views = [look()];
  for (const [id, value] of MOVES) {
    element(id).value = value;
    element(id).dispatchEvent(new Event("input", { bubbles: true }));
    views.push(look());
  }
  report({ views });
}
onload = drive;
</script>"""

reports: queue.Queue[Any] = queue.Queue()


class Handler(http.server.SimpleHTTPRequestHandler):
    def do_POST(self) -> None:
        reports.put(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
        self.send_response(204)
        self.end_headers()

    def log_message(self, *_: Any, **__: Any) -> None:
        pass


def visit(url: str) -> Any:
    flags = (
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        "--disable-component-update --disable-sync --no-proxy-server"
    ).split() + ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    if os.geteuid() == 0:  # Chromium's sandbox refuses root
        flags.append("--no-sandbox")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [os.environ.get("CHROMIUM", "chromium"), *flags, f"--user-data-dir={profile}", url]
        environment = {**os.environ, "HOME": profile, "TMPDIR": profile}
        with subprocess.Popen(command, env=environment, start_new_session=True) as browser:
            try:
                return reports.get(timeout=PATIENCE_SECONDS)
            except queue.Empty:
                sys.exit("the page showed no bound")
            finally:
                os.killpg(browser.pid, signal.SIGKILL)


def check(view: Any, sliders: dict[str, int], program: pathlib.Path) -> None:
    rows = "".join(f"attach={attach} limit={sliders['limit']}\n" for attach in ATTACHMENTS)
    lines = subprocess.check_output([program, "--batch"], input=rows, text=True).splitlines()
    bounds = [float(line.split()[1]) for line in lines]
    place = ATTACHMENTS.index(sliders["attach"])
    assert {name: int(view[name]) for name in sliders} == sliders
    assert -1e-9 <= float(view["bound"]) - bounds[place] <= 1.0001e-4, (sliders, view["bound"])
    assert math.dist(view["marker"], view["curve"][place]) < 0.01
    (low, bottom), (high, top) = view["rules"][0], view["rules"][-1]
    for (_, y), bound in zip(view["curve"], bounds, strict=True):
        assert abs(low + (high - low) * (bottom - y) / (bottom - top) - bound) < 1e-6, sliders
        assert top <= y <= bottom


def main() -> None:
    folder = pathlib.Path(sys.argv[1]).resolve()
    (folder / "driver.html").write_text(DRIVER.replace("MOVES", json.dumps(MOVES)))
    handler = functools.partial(Handler, directory=str(folder))
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        report = visit(f"http://127.0.0.1:{server.server_port}/driver.html")
    assert "views" in report, report
    sliders = {"attach": 50, "limit": 150}
    for view, move in zip(report["views"], [("attach", 50), *MOVES], strict=True):
        sliders.update([move])
        check(view, sliders, folder / "layer" / "layer")
        print(view["attach"], view["limit"], view["bound"])


if __name__ == "__main__":
    main()
