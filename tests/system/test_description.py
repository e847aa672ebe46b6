"""The daemon's description of itself, judged by OpenRPC's and JSON Schema's own tools."""

import json
import os
import re
import subprocess
import sys

import jsonschema
import pytest

from harness import ROOT, TIMEOUT, section
from harness.description import description, printed
from harness.web import PASSWORD, Web


def test_the_generated_reference_is_current():
    done = subprocess.run([sys.executable, ROOT / "tests/reference/generate.py", "--check"],
                          capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_openrpcs_client_accepts_the_document_and_drives_the_daemon(daemon, display):
    with Web(daemon) as web:
        said = json.loads(subprocess.run(
            ["node", ROOT / "tests/system/openrpc_client.js", f"http://{web.address}/rpc",
             PASSWORD],
            env={**os.environ, "NODE_PATH": str(ROOT / "build/npm/node_modules")},
            check=True, stdout=subprocess.PIPE, timeout=3 * TIMEOUT).stdout)
    assert said["methods"] == [method["name"] for method in printed("--openrpc")["methods"]]
    assert (said["good"], said["bad"], said["refusal"]) == (0, 2, [-32602, "invalid"])
    assert said["rows"][1].strip() == "From OpenRPC"
    display.wait_rows("", "From OpenRPC")


def test_the_methods_give_what_the_options_print(client):
    assert client.call("rpc.discover") == printed("--openrpc")
    assert client.call("schema") == printed("--schema")


def test_the_schema_is_one_and_tells_right_from_wrong():
    schema = printed("--schema")
    jsonschema.Draft7Validator.check_schema(schema)
    fits = jsonschema.Draft7Validator(schema).is_valid
    assert fits({"display": [{"device": "usb", "brightness": 9}], "page": [{"bar2_narrow": True}]})
    for wrong in ({"display": [{}]}, {"display": [{"device": "usb", "brightness": 256}]},
                  {"page": [{"row1_align": "up"}]}, {"page": [{"row1_row": 1}]}, {"pages": []}):
        assert not fits(wrong), wrong


def rows_of(schema):
    if isinstance(schema, dict):
        for group in "properties", "patternProperties":
            yield from schema.get(group, {}).items()
        yield from ((each["name"], each["schema"]) for each in schema.get("params", [])
                    if isinstance(each, dict))
    for inner in schema.values() if isinstance(schema, dict) else schema:
        if isinstance(inner, (dict, list)):
            yield from rows_of(inner)


def test_every_row_has_a_sentence_and_a_default_that_fits():
    document = printed("--openrpc")
    rows = [*rows_of(document), *rows_of(printed("--schema"))]
    assert len(rows) > 400
    for name, schema in [*rows, *[(each["name"], each) for each in document["methods"]]]:
        assert "const" in schema or schema.get("description", "").endswith("."), name
        if "default" in schema:
            jsonschema.validate(schema["default"], schema)


@pytest.mark.parametrize("result", [{}, {"dismissed": 1}, {"dismissed": True, "more": 1}])
def test_the_tests_client_would_notice_a_reply_that_does_not_fit(result):
    description().check_result("dismiss", {"dismissed": True})
    with pytest.raises(AssertionError, match="does not fit"):
        description().check_result("dismiss", result)


def test_the_python_program_in_the_manual(lab, display):
    daemon = lab.daemon(display.section(), section("key hall B", name="up")).wait_online()
    [program] = re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs/methods.md").read_text())
    lab.run(sys.executable, "-I", "-S", "-c", program,
            env={"ORBITALD_SOCKET": str(daemon.socket_path)})
    display.wait_rows("Press a key")
    display.press("B")
    display.wait_rows("Press a key", "That was up")
