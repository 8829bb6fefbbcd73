"""Makes images/console.png: the console during a simulated test, soon after t_crit.

Needs the test extra, and Chromium, Chrome or Edge.
"""

import sys
import tempfile
from pathlib import Path

DOCS = Path(__file__).resolve().parent
sys.path.insert(0, str(DOCS.parent))
from tests.consoles import Console, installed_browser, start_in  # noqa: E402

# Stiffer than its data sheet, so that the learnt curve parts from the nominal one.
RIG = "[simulation]\ninterlayer_factor = 1.5\n"

with tempfile.TemporaryDirectory() as scratch, installed_browser() as browser:
    (Path(scratch) / "rig.toml").write_text(RIG, encoding="utf-8")
    with Console(Path(scratch), "--rig", "rig.toml", "--speed", "10") as console:
        page = browser.new_page(viewport={"width": 1366, "height": 768}, device_scale_factor=1.25)
        page.set_default_timeout(120_000)
        page.goto(console.url)
        page.get_by_label("Name").fill("B700-1")
        page.get_by_label("Use the limit: Load ratio").click()
        page.get_by_label("Deflection", exact=True).fill("3")
        start_in(page)
        page.wait_for_selector(".events .t_crit")
        page.wait_for_selector(".clock:text-matches('^4:')")
        page.screenshot(path=DOCS / "images" / "console.png")
