"""
Home Assistant's blueprints and automations, for the stand-in. Only what ours use is here, and any
other key fails the test.
"""

import ast
import itertools
import json
import re
import time
from collections import ChainMap
from contextlib import suppress
from types import SimpleNamespace

import yaml

from .broker import Message
from .home_assistant import UNAVAILABLE, UNKNOWN, Change, check_keys, render, through
from .process import ROOT

BLUEPRINTS = ROOT / "config/home-assistant"
SELECTORS = {"action": "", "boolean": "", "entity": "filter multiple", "select": "options",
             "number": "min max unit_of_measurement mode", "template": "", "text": "",
             "trigger": ""}
TRIGGERS = {"state": ("entity_id", "from to not_from not_to"), "homeassistant": ("event", ""),
            "event": ("event_type", ""), "time_pattern": ("minutes", ""),
            "mqtt": ("topic", "payload value_template")}
STEPS = {"action": "target data", "variables": "", "condition": "value_template", "if": "then",
         "choose": "default", "sequence": "", "stop": "error", "wait_for_trigger": "timeout",
         "parallel": "", "delay": "", "wait_template": "", "repeat": ""}
SUBSCRIBE_TIME = 0.1  # seconds for which Home Assistant gathers subscriptions before it sends them

_numbers = itertools.count(1)


class Stop(Exception):
    pass


class Input(str):
    pass


class Loader(yaml.SafeLoader):
    pass


Loader.add_constructor("!input", lambda loader, node: Input(node.value))


def from_blueprint(name, **given):
    """The automation that a user gets by filling in the blueprint's form."""
    config = yaml.load((BLUEPRINTS / f"{name}.yaml").read_text("utf-8"), Loader)
    head = config.pop("blueprint")
    check_keys(name, head, {"name", "domain", "input"}, {"description", "homeassistant"})
    assert head["domain"] == "automation" and set(given) <= set(head["input"])
    for declared in head["input"].values():
        assert {"name", "selector"} <= set(declared) <= {"name", "description", "default",
                                                         "selector"}
        (kind, options), = declared["selector"].items()
        assert set(options or ()) <= set(SELECTORS[kind].split())
    used = set()

    def fill(item):
        if isinstance(item, Input):
            used.add(item)
            return given[item] if item in given else head["input"][item]["default"]
        if isinstance(item, dict):
            return {key: fill(value) for key, value in item.items()}
        return list(map(fill, item)) if isinstance(item, list) else item

    config = fill(config)
    assert used == set(head["input"])
    return config


def native(text):
    """What a rendered template becomes, unless it is wanted as text."""
    with suppress(ValueError, SyntaxError, TypeError):
        value = ast.literal_eval(text)
        is_number = isinstance(value, (int, float)) and not isinstance(value, bool)
        if not isinstance(value, (str, complex)) and \
                (not is_number or re.fullmatch(r"[+-]?(?!0\d)\d*(\.\d*)?", text)):
            return value
    return text


def is_template(item):
    return isinstance(item, str) and re.search("{[{%#]", item)


def as_list(item):
    return item if isinstance(item, list) else [item]


class Automation:
    """It runs from now on. `calls` gathers its actions on entities of other integrations."""

    def __init__(self, hass, config):
        check_keys("the automation", config, {"triggers", "actions"},
                   {"alias", "mode", "max_exceeded", "variables", "conditions"})
        self.hass = hass
        self.config = config
        self.calls = []
        self.errors = []  # of `stop`, and what it has written to the log
        self._this = SimpleNamespace(entity_id=f"automation.number_{next(_numbers)}")
        self._runs = []
        hass.catch_up()
        hass.listeners.append(self.handle)

    @property
    def is_running(self):
        self.hass.catch_up()
        return bool(self._runs)

    def handle(self, event):
        """Also takes "start", "automation_reloaded", and "*" for a new minute."""
        if event == "start":  # no run outlives a restart
            self._runs = []
        self._runs = [run for run in self._runs if self._advance(run, event)]
        trigger = self._match(self.config["triggers"], event, {})
        if not trigger:
            return
        scope = {"trigger": trigger, "this": self._this}
        self._define(self.config.get("variables", {}), scope)
        mode = self.config.get("mode", "single")
        if not self._holds(self.config.get("conditions", []), scope) or \
                (self._runs and mode == "single"):
            return
        assert not self._runs or mode == "restart", "a queue of runs is not played here"
        run = self._play(self.config["actions"],
                         {**scope, "context": SimpleNamespace(id=f"C{next(_numbers)}")})
        self._runs = [run] if self._advance(run, None) else []

    @staticmethod
    def _advance(run, event):
        with suppress(StopIteration, Stop):
            return run.send(event)
        return False

    def _render(self, template, scope):
        def attribute(entity_id, name):
            state = self.hass.state_of(entity_id)
            return state and state.attributes.get(name)

        def states(entity_id, rounded=False, with_unit=False):
            state = self.hass.state_of(entity_id)
            unit = with_unit and attribute(entity_id, "unit_of_measurement")
            return UNKNOWN if not state else f"{state.state} {unit}" if unit else state.state

        def translated(entity_id):
            door = attribute(entity_id, "device_class") == "door"
            names = {"on": "Open" if door else "On", "off": "Closed" if door else "Off"}
            return names.get(states(entity_id), states(entity_id))

        assert not {"template", "template_str"} & set(scope), "a name that the renderer has taken"
        return render(template, state_attr=attribute, states=states, state_translated=translated,
                      has_value=lambda id: states(id) not in (UNKNOWN, UNAVAILABLE), **scope)

    def _evaluate(self, item, scope):
        if isinstance(item, list):
            return [self._evaluate(member, scope) for member in item]
        return native(self._render(item, scope)) if is_template(item) else item

    def _define(self, variables, scope):
        for name, item in variables.items():
            scope[name] = self._evaluate(item, scope)

    def _holds(self, conditions, scope):
        for condition in as_list(conditions):
            if not isinstance(condition, str):
                check_keys("a condition", condition, {"condition", "value_template"}, ())
                condition = condition["value_template"]
            if self._render(condition, scope) != "True":
                return False
        return True

    def _match(self, triggers, event, scope):
        """The variable `trigger`, if the event fires one of them."""
        for trigger in (one for group in triggers for one in group.get("triggers", [group])):
            kind = trigger["trigger"]
            required, optional = TRIGGERS[kind]
            check_keys("a trigger", trigger, {"trigger", required},
                       {"enabled", "id", *optional.split()})
            if not trigger.get("enabled", True):
                continue
            if kind == "state" and isinstance(event, Change) and self._is_change(trigger, event):
                return {"from_state": event.old, "to_state": event.new}
            if kind == "mqtt" and isinstance(event, Message) and \
                    event.topic == self._render(trigger["topic"], scope) and \
                    self._render(trigger["payload"], scope) == \
                    through(trigger["value_template"], event.text):
                return {"payload_json": json.loads(event.text)}
            if isinstance(event, str) and event == trigger[required]:
                return {"platform": kind, "id": trigger.get("id")}
        return None

    @staticmethod
    def _is_change(trigger, change):
        states = {"from": change.old and change.old.state, "to": change.new.state}
        filters = set(trigger) & set(TRIGGERS["state"][1].split())
        return (change.entity_id in as_list(trigger["entity_id"])
                and not (filters and states["from"] == states["to"])
                and all((states[name.removeprefix("not_")] in as_list(trigger[name]))
                        != name.startswith("not_") for name in filters))

    def _play(self, steps, scope):
        """A generator, which is sent each event while it waits."""
        for step in steps:
            kind, = set(step) & set(STEPS)
            assert set(step) <= {kind, *STEPS[kind].split()}, step
            if kind == "action":
                self._act(step, scope)
            elif kind == "variables":
                self._define(step[kind], scope)
            elif kind == "condition" and not self._holds(step, scope):
                return
            elif kind == "stop":
                self.errors += [step[kind]] if step.get("error") else []
                raise Stop
            elif kind == "wait_for_trigger":
                scope["wait"] = yield from self._wait(step, scope)
            elif kind == "wait_template":
                while not self._holds(step[kind], scope):
                    yield True
            elif kind == "repeat":
                for item in step[kind]["for_each"]:
                    yield from self._play(step[kind]["sequence"],
                                          ChainMap({"repeat": {"item": item}}, scope))
            elif kind == "delay":
                end = time.monotonic() + step[kind]["milliseconds"] / 1000
                while time.monotonic() < end:
                    yield True
            elif kind == "parallel":
                runs, event = [self._play([one], ChainMap({}, scope)) for one in step[kind]], None
                while runs := [run for run in runs if self._advance(run, event)]:
                    event = yield True
            elif kind != "condition":
                yield from self._play(self._branch(kind, step, scope), ChainMap({}, scope))

    def _branch(self, kind, step, scope):
        if kind == "if":
            return step["then"] if self._holds(step[kind], scope) else []
        if kind == "choose":
            return next((option["sequence"] for option in step[kind]
                         if self._holds(option["conditions"], scope)), step["default"])
        return step[kind]

    def _wait(self, step, scope):
        triggers = step["wait_for_trigger"]
        seconds = self._evaluate(step.get("timeout", {}).get("seconds", float("inf")), scope)
        began = time.monotonic()
        for trigger in triggers:
            if trigger["trigger"] == "mqtt":
                self.hass.client.subscribe(self._render(trigger["topic"], scope))
        while triggers and time.monotonic() < began + seconds:
            event = yield True
            if isinstance(event, Message) and event.at < began + SUBSCRIBE_TIME:
                continue
            if fired := self._match(triggers, event, scope):
                return {"trigger": fired, "remaining": began + seconds - time.monotonic()}
        return {"trigger": None, "remaining": 0 if triggers else seconds}

    def _act(self, step, scope):
        data = {name: self._render(item, scope) if isinstance(item, str) else item
                for name, item in step.get("data", {}).items()}
        if step["action"] == "mqtt.publish":
            assert {"topic", "payload"} <= set(data) <= {"topic", "payload", "retain"}
            self.hass.client.publish(**data)
        elif step["action"] == "system_log.write":
            self.errors.append(data["message"])
        elif self.hass.has_entity(step["target"]["entity_id"]):
            self.hass.perform(step["action"], step["target"]["entity_id"], **data)
        else:
            self.calls.append((step["action"], step["target"]["entity_id"]))
