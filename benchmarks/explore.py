"""How long the app takes to show a new answer after a change to one chemical, beside fugunc.run.

python benchmarks/explore.py
"""

import shutil
import statistics
import subprocess
import sys
import time
import warnings

from playwright.sync_api import sync_playwright

import fugunc

ROUNDS = 7
ALLOWED_SECONDS = 0.5  # beyond twice the time of fugunc.run
CHANGES = {  # by example: an input, and two values in turn
    "oxyfluorfen": ("kow", "20000", "30000"),
    "oxyfluorfen-evidence": ("kow", "20000", "30000"),
    "pond": ("fish_lc50", "300 ug/L", "500 ug/L"),
    "oxamyl": ("kow", "0.3", "0.4"),
}
ANSWERED = "body:not(.changing) #status.current"
# Playwright's own waiting either needs eval, which the app forbids, or looks only every half second.
WAIT = """async selector => {
    const deadline = performance.now() + 30000;
    while (!document.querySelector(selector)) {
        if (performance.now() > deadline) throw new Error(`No ${selector} within 30 s`);
        await new Promise(requestAnimationFrame);
    }
}"""


def measure(browser, example, key, *values):
    command = [sys.executable, "-m", "fugunc", "explore", example, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as app:
        try:
            page = browser.new_page()
            page.goto(app.stdout.readline().strip())
            page.wait_for_selector("#figures:not(.stale)", state="attached")
            fugunc.run(example)
            return [one_round(page, example, key, values[number % 2]) for number in range(ROUNDS)]
        finally:
            app.terminate()


def wait_for(page, selector):
    page.evaluate(WAIT, selector)


def one_round(page, example, key, value):
    """From the last keystroke, with no Enter, so the pause that the app waits for counts too."""
    start = time.perf_counter()
    fugunc.run(example)
    typed = time.perf_counter()
    page.fill(f"#value-inputs-{key}", value)
    wait_for(page, ANSWERED)
    answered = time.perf_counter()
    wait_for(page, "#figures:not(.stale)")
    return typed - start, answered - typed, time.perf_counter() - typed


if __name__ == "__main__":
    warnings.simplefilter("ignore", fugunc.FuguncWarning)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for example, change in CHANGES.items():
            run, answer, figures = map(statistics.median, zip(*measure(browser, example, *change), strict=True))
            allowed = 2 * run + ALLOWED_SECONDS
            print(
                f"{example}: the answer takes {answer / allowed:.2f} of the time allowed, and with its figures "
                f"{figures / allowed:.2f}; {answer:.2f} s and {figures:.2f} s, and fugunc.run {run:.2f} s",
                flush=True,
            )
