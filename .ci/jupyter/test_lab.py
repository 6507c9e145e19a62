"""JupyterLab in headless Chromium. Set SCREENSHOT to a path to save the README's picture."""

import json
import os
import re
import secrets
import shutil
import subprocess
import time
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect, sync_playwright

CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]

SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},  # keeps every cell in the page
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}

PROGRESS = """fmt.Println("before")
t := progress.Start(ctx, "working", 15)
for range 15 { time.Sleep(time.Second / 10); t.Add(1) }
t.Finish()
fmt.Println("after")"""


@pytest.fixture
def address(tour):
    for name, settings in SETTINGS.items():
        path = Path(os.environ["JUPYTER_CONFIG_DIR"], "lab/user-settings/@jupyterlab", name + ".jupyterlab-settings")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(settings))
    notebook = nbformat.read(tour, 4)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    nbformat.write(notebook, tour)

    token = secrets.token_hex()
    server = subprocess.Popen(
        [
            "jupyter-lab",
            "--no-browser",
            "--allow-root",
            "--ip=127.0.0.1",
            "--port=0",
            f"--IdentityProvider.token={token}",
            "--LabApp.expose_app_in_browser=True",
            "--LabApp.extension_manager=readonly",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        ],
        cwd=tour.parent,
    )
    try:
        info = Path(os.environ["JUPYTER_RUNTIME_DIR"], f"jpserver-{server.pid}.json")
        wait_for(lambda: info.exists() and info.read_text().endswith("}"))
        yield f"http://127.0.0.1:{json.loads(info.read_text())['port']}/lab/tree/tour.ipynb?token={token}"
    finally:
        server.terminate()
        server.wait(30)


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


class Lab:
    def __init__(self, page):
        self.page = page
        self.cells = page.locator(".jp-Notebook .jp-CodeCell")

    def command(self, name):
        self.page.evaluate("name => { jupyterapp.commands.execute(name) }", name)

    def wait_until_idle(self):
        self.page.wait_for_function(
            """() => {
                const kernel = window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel;
                return kernel?.connectionStatus == "connected" && kernel.status == "idle";
            }"""
        )

    def type_cell(self, code):
        """Adds a cell below the active one, and leaves the cursor at its end."""
        count = self.cells.count()
        self.command("notebook:insert-cell-below")
        expect(self.cells).to_have_count(count + 1)
        cell = self.cells.last
        cell.locator(".cm-content").click()
        self.page.keyboard.insert_text(code)
        return cell

    def run(self, code):
        cell = self.type_cell(code)
        self.page.keyboard.press("Control+Enter")
        return cell.locator(".jp-OutputArea")


@pytest.fixture
def lab(address):
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS)
        page = browser.new_page(viewport={"width": 1180, "height": 900})
        page.set_default_timeout(60_000)
        page.goto(address)
        yield Lab(page)
        browser.close()


def test_a_working_session(lab, tour):
    lab.wait_until_idle()
    run_all(lab)
    move_a_slider(lab)
    lab.page.locator(".jp-Notebook .jp-Cell").last.click(position={"x": 20, "y": 10})
    complete_and_inspect(lab)
    answer_a_prompt(lab)
    save_after_a_progress_bar(lab, tour)
    interrupt_and_restart(lab)


def run_all(lab):
    lab.command("notebook:run-all-cells")
    expect(lab.cells.last.locator(".jp-InputPrompt")).to_have_text(f"[{lab.cells.count()}]:")
    expect(lab.page.locator(".jp-mod-error, [data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)
    expect(lab.page.locator(".jp-OutputArea table").first).to_be_visible()
    expect(lab.page.locator(".jp-OutputArea .jp-RenderedLatex")).to_have_count(0)
    sizes = lab.page.locator(".jp-RenderedImage img").evaluate_all("all => all.map(i => [i.naturalWidth, i.width])")
    assert len(sizes) >= 3
    assert all(pixels >= 2 * shown - 1 > 0 for pixels, shown in sizes)


def move_a_slider(lab):
    cell = lab.cells.filter(has=lab.page.locator(".noUi-handle")).first
    figure = cell.locator(".jp-RenderedImage img")
    figures, before = figure.count(), figure.first.get_attribute("src")
    cell.locator(".noUi-handle").first.press("ArrowLeft")
    expect(cell.locator(".widget-output img").first).to_be_visible()
    expect(figure).to_have_count(figures)
    assert figure.first.get_attribute("src") != before
    if path := os.environ.get("SCREENSHOT"):
        lab.command("application:toggle-left-area")
        lab.wait_until_idle()
        cell.evaluate("cell => cell.scrollIntoView()")
        lab.page.wait_for_timeout(1000)
        lab.page.screenshot(path=path)


def complete_and_inspect(lab):
    cell = lab.type_cell('_ = "😀"; evt.FitG')
    lab.page.keyboard.press("Tab")
    choice = lab.page.locator(".jp-Completer-item", has_text="FitGPD")
    expect(choice).to_contain_text("function")
    choice.click()
    expect(cell.locator(".cm-content")).to_have_text('_ = "😀"; evt.FitGPD')
    lab.page.keyboard.press("Shift+Tab")
    expect(lab.page.locator(".jp-Tooltip")).to_contain_text("losses []float64")
    lab.page.keyboard.press("Escape")


def answer_a_prompt(lab):
    output = lab.run("var n int; fmt.Scan(&n); n * 2")
    output.locator(".jp-Stdin-input").fill("21")
    lab.page.keyboard.press("Enter")
    expect(output).to_contain_text("42")


def save_after_a_progress_bar(lab, tour):
    output = lab.run(PROGRESS)
    expect(output.locator("progress")).to_be_visible()
    expect(output).to_contain_text("after")
    lab.wait_until_idle()
    lab.command("docmanager:save")
    wait_for(lambda: '"after\\n"' in tour.read_text() and tour.read_text().endswith("}\n"))
    saved = nbformat.read(tour, 4).cells[-1].outputs
    assert saved == [{"output_type": "stream", "name": "stdout", "text": "before\nafter\n"}]


def interrupt_and_restart(lab):
    output = lab.run('kept := 7; fmt.Println("spinning"); for {}')
    expect(output).to_contain_text("spinning")
    lab.page.get_by_title("Interrupt the kernel").first.click()
    expect(output).to_contain_text(re.compile("interrupted", re.IGNORECASE))
    expect(lab.run("kept * 6")).to_contain_text("42")

    lab.page.evaluate("() => jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    lab.wait_until_idle()
    expect(lab.run("kept")).to_contain_text("undefined")
    expect(lab.cells.last.locator(".jp-InputPrompt")).to_have_text("[1]:")
