"""Headless Chromium, and the page as a user sees it."""

import os
import shutil

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.keys import Keys

from .support import wait_equal, wait_until
from .web import PASSWORD

# Reads each pixel's centre in a picture of the glass, as the browser has drawn it.
READ_PIXELS = """
const [image, cols, rows] = arguments;
if (!image.complete || !image.naturalWidth) return null;
const canvas = new OffscreenCanvas(image.naturalWidth, image.naturalHeight).getContext('2d');
canvas.drawImage(image, 0, 0);
const {data, width} = canvas.getImageData(0, 0, image.naturalWidth, image.naturalHeight);
const green = (x, y) => data[4 * ((6 * (7 + y) + 2) * width + 6 * (7 + x) + 2) + 1];
return Array.from({length: 8 * rows}, (_, y) => Array.from({length: 5 * cols}, (_, x) =>
    green(x + Math.floor(x / 5), y + Math.floor(y / 8)) < 64 ? '#' : '.').join(''));
"""


def _program(name):
    path = shutil.which(name)
    assert path, f"{name} is not installed"
    return path


class Browser:
    """A context manager. Selectors are CSS, and match only elements that are showing."""

    def __init__(self):
        options = webdriver.ChromeOptions()
        options.binary_location = _program("chromium")
        options.accept_insecure_certs = True
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        for flag in ("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
                     "disable-background-networking", "disable-component-update",
                     "disable-dev-shm-usage", "no-proxy-server", "window-size=1280,1400",
                     "host-resolver-rules=MAP *.test 127.0.0.1,MAP * ~NOTFOUND,EXCLUDE 127.0.0.1"):
            options.add_argument(f"--{flag}")
        if os.geteuid() == 0:
            options.add_argument("--no-sandbox")
        self.driver = webdriver.Chrome(service=Service(_program("chromedriver")), options=options)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.driver.quit()

    def open(self, address, scheme="http"):
        self.driver.get(f"{scheme}://user:{PASSWORD}@{address}")
        self.find("#views")

    def leave(self):
        """Returns the errors of scripts and of the Content-Security-Policy since the last call."""
        self.driver.get("about:blank")
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["level"] == "SEVERE" and entry["source"] != "network"]

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def emulate(self, width, height, scheme="light", scale=1):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": scale, "mobile": False})
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {
            "features": [{"name": "prefers-color-scheme", "value": scheme}]})

    def all(self, selector):
        return self.run("return [...document.querySelectorAll(arguments[0])]"
                        ".filter((node) => node.checkVisibility())", selector)

    def find(self, selector):
        return wait_until(lambda: self.all(selector), selector)[0]

    def texts(self, selector):
        return self.run("return [...document.querySelectorAll(arguments[0])]"
                        ".filter((node) => node.checkVisibility())"
                        ".map((node) => node.value || node.innerText)", selector)

    def wait_texts(self, selector, *expected):
        __tracebackhide__ = True
        wait_equal(lambda: self.texts(selector), list(expected))

    def wait_words(self, selector, *words):
        __tracebackhide__ = True
        wait_until(lambda: all(word in " ".join(self.texts(selector)) for word in words),
                   lambda: f"{words} in {self.texts(selector)}")

    def click(self, selector):
        self.find(selector).click()

    def type(self, selector, text):
        """Replaces what the box holds."""
        self.find(selector).send_keys(Keys.CONTROL, "a", Keys.NULL, text)

    def press(self, *keys):
        """Wherever the focus is."""
        self.driver.switch_to.active_element.send_keys(*keys)

    def actions(self):
        return ActionChains(self.driver, duration=0)

    def pixels(self, selector):
        """Of a lit LCD of 20 by 4, in the form of Display.pixels."""
        return self.run(READ_PIXELS, self.find(selector), 20, 4)


def wait_same_pixels(browser, selector, display):
    __tracebackhide__ = True
    wait_until(lambda: browser.pixels(selector) == display.pixels,
               lambda: "\n".join(["", *browser.pixels(selector), "to be", *display.pixels]))
