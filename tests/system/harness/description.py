"""What the daemon says of its own interface, as a judge of what it sends."""

import functools
import json
import subprocess

from .process import ORBITALD
from .support import TIMEOUT

# These give a document with a schema of its own, which test_description.py checks.
DOCUMENTS = {"rpc.discover", "schema"}


def printed(option):
    return json.loads(subprocess.run([ORBITALD, option], check=True, capture_output=True,
                                     timeout=TIMEOUT).stdout)


def closed(schema):
    """The published schemas let a later release add members. Here no other may be there."""
    if isinstance(schema, list):
        return [closed(each) for each in schema]
    if not isinstance(schema, dict):
        return schema
    copy = {name: closed(each) for name, each in schema.items()}
    if "properties" in schema and schema.get("type") in ("object", ["object", "null"]):
        copy["additionalProperties"] = False
    return copy


class Description:
    def __init__(self):
        document = printed("--openrpc")
        self._components = closed(document["components"])
        self._schemas = {("result", each["name"]): each["result"]["schema"]
                         for each in document["methods"]}
        self._schemas.update({("event", each["name"]): each["params"]
                              for each in document["x-events"]})

    @functools.cache
    def _validator(self, *what):
        import fastjsonschema  # only the tests need it
        return fastjsonschema.compile({"allOf": [closed(self._schemas[what])],
                                       "components": self._components}, use_default=False)

    def _check(self, kind, name, value):
        __tracebackhide__ = True
        try:
            self._validator(kind, name)(value)
        except ValueError as error:
            raise AssertionError(f"the {kind} {name} does not fit its description: {error}; "
                                 f"it is {str(value)[:1500]}") from None

    def check_result(self, method, result):
        if method not in DOCUMENTS:
            self._check("result", method, result)

    def check_event(self, name, params):
        self._check("event", name, params)


description = functools.cache(Description)
