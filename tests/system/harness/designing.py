"""What a user does in the Designer and Set-up tabs. Each function takes a Browser."""

from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.expected_conditions import alert_is_present
from selenium.webdriver.support.select import Select

from .support import wait_until


def fill(browser, **values):
    """Sets the controls that have these names."""
    for name, value in values.items():
        control = browser.find(f"[name={name}]")
        if control.tag_name == "select":
            Select(control).select_by_visible_text(value)
        else:
            control.send_keys(Keys.CONTROL, "a", Keys.NULL, str(value) or Keys.BACKSPACE)


def pick(browser, box, placeholder):
    """Inserts a placeholder with the picker that is beside the box."""
    browser.click(f"{box} + .pick")
    browser.click(f"#placeholders [data-key='{placeholder}']")
    browser.wait_words(box, placeholder)


def answer(browser, words, accept=True):
    """Answers a question of the browser's, which must have these words."""
    question = wait_until(lambda: alert_is_present()(browser.driver), "a question")
    assert words in question.text
    (question.accept if accept else question.dismiss)()


def save(browser, name=None, confirm=None):
    """Saves the design."""
    if name:
        fill(browser, page=name)
    browser.run("document.querySelector('#toast').textContent = ''")
    browser.click("#save-page")
    if confirm:
        answer(browser, confirm)
    browser.wait_words("#toast", "Saved")


def add_section(browser, group, name=None, **keys):
    """Opens the form for a new section, and fills in the end of its heading and these keys."""
    browser.click(f"#groups [data-key='{group}'] .add")
    browser.find("#section")
    if name:
        browser.all("#section [name|=name]:required")[-1].send_keys(name)
    fill(browser, **keys)


def save_section(browser):
    __tracebackhide__ = True
    browser.click("#save-section")
    wait_until(lambda: not browser.all("#section"), lambda: browser.texts("#section .wrong"))
