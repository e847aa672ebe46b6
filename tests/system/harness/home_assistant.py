"""
A strict stand-in for Home Assistant's MQTT integration, after the behaviour of release 2025.6. It
knows of a device only what its discovery message says. Where Home Assistant would drop a key or a
message in silence, or log an error, this fails the test. automation.py plays its automations.
"""

import functools
import json
import re
from collections import namedtuple
from contextlib import suppress

import jinja2.sandbox

from .support import wait_equal, wait_until

UNKNOWN = "unknown"
UNAVAILABLE = "unavailable"
SETTLING_TIME = 2  # seconds in which a second, different config would be half lost

AVAILABILITY_KEYS = {"availability", "availability_mode"}
ROOT_KEYS = {"device", "origin", "components"}
DEVICE_KEYS = {"identifiers", "connections", "name", "manufacturer", "model", "model_id",
               "hw_version", "sw_version", "serial_number", "suggested_area", "via_device",
               "configuration_url"}
ORIGIN_KEYS = {"name", "sw_version", "support_url"}
ENTITY_KEYS = {"platform", "unique_id", "name", "icon", "entity_category", "enabled_by_default",
               "qos", "json_attributes_topic", "json_attributes_template", *AVAILABILITY_KEYS}
TEMPLATED = "state_topic command_template value_template"

# Required keys, and optional ones. A key whose effect is not played here counts as unknown.
PLATFORMS = {
    "text": ("command_topic", f"{TEMPLATED} max"),
    "notify": ("command_topic", "command_template"),
    "light": ("command_topic", "state_topic state_value_template brightness_command_topic "
              "brightness_state_topic brightness_value_template"),
    "number": ("command_topic", f"{TEMPLATED} min max step mode unit_of_measurement"),
    "switch": ("command_topic", f"{TEMPLATED} payload_on payload_off device_class"),
    "select": ("command_topic options", TEMPLATED),
    "button": ("command_topic", "payload_press command_template device_class"),
    "sensor": ("state_topic", "value_template device_class unit_of_measurement state_class "
               "suggested_display_precision"),
    "binary_sensor": ("state_topic", "value_template payload_on payload_off device_class"),
    "event": ("state_topic event_types", "value_template device_class"),
    "climate": ("temperature_unit modes",  # without the unit, the numbers are in the user's
                "current_temperature_topic current_temperature_template temperature_state_topic "
                "temperature_command_topic temperature_command_template mode_state_topic "
                "mode_command_topic action_topic min_temp max_temp temp_step"),
    "image": ("image_topic", "content_type"),
    "device_automation": ("automation_type topic type subtype", "payload value_template qos"),
}

HVAC_MODES = {"off", "heat", "cool", "heat_cool"}

State = namedtuple("State", "state attributes")
Change = namedtuple("Change", "entity_id old new")

_jinja = jinja2.sandbox.ImmutableSandboxedEnvironment(undefined=jinja2.StrictUndefined)
_jinja.globals["is_number"] = lambda text: bool(re.fullmatch(r"-?\d+(\.\d+)?", text))
_compile = functools.cache(_jinja.from_string)


def render(template, /, **variables):
    return _compile(template).render(variables).strip()


def through(template, value):
    variables = {"value": value}
    with suppress(ValueError):
        variables["value_json"] = json.loads(value)
    return render(template, **variables) if template else value


def check_keys(what, config, required, optional):
    assert not set(required) - set(config), f"{what} lacks {set(required) - set(config)}"
    assert not set(config) - {*required, *optional}, \
        f"{what} has {set(config) - {*required, *optional}}"
    assert all(value not in (None, "") for value in config.values()), f"{what}: {config}"


def _check_availability(config):
    for entry in config.get("availability", []):
        check_keys("availability", entry, {"topic"}, ())
    assert len(config.get("availability", [])) < 2 or config["availability_mode"] == "all"


def _check_component(key, config):
    assert re.fullmatch(r"[\w-]+", key, re.ASCII), key
    platform = config["platform"]
    required, optional = (set(keys.split()) for keys in PLATFORMS[platform])
    if platform == "device_automation":
        check_keys(key, config, required, {"platform", *optional})
        assert config["automation_type"] == "trigger"
    else:
        check_keys(key, config, {"unique_id", *required}, ENTITY_KEYS | optional)
    _check_availability(config)
    assert not any(re.search("[+#]", config[name]) for name in config if name.endswith("topic"))
    assert re.fullmatch(r"\w+:[\w-]+", config.get("icon", "mdi:none"))
    assert config.get("entity_category") in (None, "diagnostic") or \
        config["entity_category"] == "config" and not platform.endswith("sensor")
    assert all(isinstance(option, str) and option.lower() != "none"
               for option in config.get("options", []))
    if config.get("device_class") == "temperature":
        assert config["unit_of_measurement"] == "°C"
    assert config.get("step", 1) >= 0.001
    if platform == "climate":
        assert set(config["modes"]) <= HVAC_MODES and config["temperature_unit"] in ("C", "F")
    if platform == "event":
        assert config.get("device_class", "button") in ("button", "doorbell", "motion")
    if platform == "image":
        assert config["content_type"].startswith("image/")


def check_config(config):
    check_keys("the root", config, ROOT_KEYS, AVAILABILITY_KEYS)
    check_keys("device", config["device"], {"identifiers", "name"}, DEVICE_KEYS)
    check_keys("origin", config["origin"], {"name"}, ORIGIN_KEYS)
    _check_availability(config)
    for key, component in config["components"].items():
        if set(component) != {"platform"}:
            _check_component(key, component)
    triggers = [(component["type"], component["subtype"])
                for component in config["components"].values() if "subtype" in component]
    assert len(set(triggers)) == len(triggers), "two triggers have one type and subtype"


class Component:
    """An entity, or a device trigger. An entity keeps the id that it got when it was made."""

    def __init__(self, device_name, config):
        self.platform = config["platform"]
        slug = re.sub(r"[\W_]+", "_", f"{device_name} {config.get('name')}").strip("_").lower()
        self.entity_id = f"{self.platform}.{slug}" if "unique_id" in config else None
        self.config = config
        self.value = UNKNOWN
        self.attributes = {}
        self.online = {}
        self.enabled = True

    @property
    def _availability_topics(self):
        return [entry["topic"] for entry in self.config.get("availability", [])]

    @property
    def topics(self):
        return {*self._availability_topics, *(topic for name, topic in self.config.items()
                                              if name.endswith("topic") and "command" not in name)}

    @property
    def state(self):
        if not all(self.online.get(topic) for topic in self._availability_topics):
            return State(UNAVAILABLE, {})
        if self.platform == "select":
            options = self.config["options"]
            return State(self.value if self.value in options else UNKNOWN, {"options": options})
        return State(self.value, dict(self.attributes))

    def is_fired_by(self, message):
        return message.topic == self.config.get("topic") and self.config["payload"] == \
            through(self.config.get("value_template"), message.text)

    def handle(self, message):
        config = self.config
        if message.topic in self._availability_topics and message.text in ("online", "offline"):
            self.online[message.topic] = message.text == "online"
        if self.platform == "climate":
            self._take_climate(message)
        if not message.payload:
            template = config.get("value_template", config.get("state_value_template", ""))
            if message.topic != config.get("state_topic"):
                return
            assert "value_json" not in template, f"'value_json' is undefined for {self.entity_id}"
        if message.topic == config.get("json_attributes_topic"):
            self.attributes = json.loads(through(config.get("json_attributes_template"),
                                                 message.text))
        if message.topic == config.get("image_topic"):
            self.value = message.text
        if message.topic == config.get("brightness_state_topic"):
            level = int(through(config.get("brightness_value_template"), message.text))
            assert 0 <= level <= 255
            self.attributes.update({"brightness": level} if level else {})
        if message.topic == config.get("state_topic"):
            template = config.get("value_template", config.get("state_value_template"))
            self._take(through(template, message.text), message)

    def _take_climate(self, message):
        config, text = self.config, message.text
        if message.topic == config["current_temperature_topic"]:
            text = through(config.get("current_temperature_template"), text)
        if not text:
            return
        if message.topic == config["mode_state_topic"]:
            assert text in config["modes"]
            self.value = text
        elif message.topic == config["action_topic"]:
            assert text in ("heating", "cooling", "idle", "off")
            self.attributes["hvac_action"] = text
        for name, topic in [("temperature", "temperature_state_topic"),
                            ("current_temperature", "current_temperature_topic")]:
            if message.topic == config[topic]:
                self.attributes[name] = None if text == "None" else float(text)

    def _take(self, text, message):
        config = self.config
        if self.platform == "text":
            assert len(text) <= config.get("max", 255)
            self.value = text
        elif self.platform == "event":
            event = json.loads(text)
            assert event["event_type"] in config["event_types"] and not message.retain
            self.value, self.attributes = message.at, event
        elif not text and (self.platform != "sensor" or "unit_of_measurement" in config):
            pass
        elif text == "None" or (self.platform == "select" and text.lower() == "none"):
            self.value = UNKNOWN
        elif self.platform in ("light", "switch", "binary_sensor"):
            self.value = {config.get("payload_on", "ON"): "on",
                          config.get("payload_off", "OFF"): "off"}[text]
        elif self.platform == "number":
            self.value = float(text)
            assert config.get("min", 0) <= self.value <= config.get("max", 100)
        elif self.platform == "select":
            assert text in config["options"], f"Invalid option for {self.entity_id}: {text!r}"
            self.value = text
        else:
            assert len(text) <= 255
            self.value = float(text) if "unit_of_measurement" in config else text

    def commands(self, service, value=None, message=None, option=None, brightness=None,
                 brightness_step=None, temperature=None, hvac_mode=None):
        """The topics and payloads that one of its actions publishes."""
        config = self.config
        if service == "toggle":
            service = "turn_off" if self.value == "on" else "turn_on"
        if brightness_step:  # from the last state that was received
            brightness = self.attributes["brightness"] + brightness_step
        action = f"{self.platform}.{service}"
        if action == "climate.set_temperature":
            yield config["temperature_command_topic"], render(
                config.get("temperature_command_template", "{{ value }}"), value=temperature)
        if action == "climate.set_hvac_mode":
            assert hvac_mode in config["modes"]
            yield config["mode_command_topic"], hvac_mode
        if self.platform == "climate":
            return
        if action == "light.turn_on" and brightness:
            yield config["brightness_command_topic"], str(brightness)
        if action == "select.select_option":
            assert option in config["options"]
        if action == "number.set_value":
            assert config.get("min", 0) <= value <= config.get("max", 100)
        on, off = config.get("payload_on", "ON"), config.get("payload_off", "OFF")
        payload = {
            "text.set_value": value, "number.set_value": str(value),
            "notify.send_message": message, "select.select_option": option,
            "button.press": config.get("payload_press", "PRESS"),
            "light.turn_on": on, "light.turn_off": off,
            "switch.turn_on": on, "switch.turn_off": off,
        }[action]
        yield config["command_topic"], through(config.get("command_template"), payload)


class HomeAssistant:
    """
    It acts on the messages that have come whenever it is asked something. All entities are enabled,
    as for a user who has enabled them, unless it is a `new_install`.
    """

    def __init__(self, broker, prefix="homeassistant", new_install=False):
        self.prefix = prefix
        self.new_install = new_install
        self.changes = []  # the recorder has a row for each
        self.listeners = []  # each is given every Change and Message, and None as time passes
        self._others = {}  # {entity_id: State}, of other integrations
        self.fired = []  # (type, subtype) of device triggers
        self.configs = []  # every message on a discovery topic
        self._devices = {}  # {topic: {key: Component}}
        self._read = 0
        self.client = broker.client(f"{prefix}/device/#")

    def announce_birth(self):
        self.client.publish(f"{self.prefix}/status", "online")

    def delete_device(self):
        """As Delete on the page of its only device does."""
        topic, = self._devices
        self.client.publish(topic, "", retain=True)

    def skip_messages(self):
        """For messages that a test has sent, and that would cause errors."""
        self.client.flush()
        self._read = len(self.client.messages)

    def set_state(self, entity_id, state, **attributes):
        """Of an entity that belongs to another integration."""
        old = self._others.get(entity_id)
        self._others[entity_id] = State(state, attributes)
        self._notify(Change(entity_id, old, self._others[entity_id]))

    def state_of(self, entity_id):
        """A State, or None."""
        entity = self._entities.get(entity_id)
        return entity.state if entity else self._others.get(entity_id)

    def has_entity(self, entity_id):
        return entity_id in self._entities

    def _notify(self, event):
        for listener in self.listeners:
            listener(event)

    @property
    def _components(self):
        return [component for device in self._devices.values() for component in device.values()
                if component.enabled]

    @property
    def _entities(self):
        return {c.entity_id: c for c in self._components if c.entity_id}

    def catch_up(self):
        self.client.flush()
        while self._read < len(self.client.messages):
            message = self.client.messages[self._read]
            self._read += 1
            before = {id: entity.state for id, entity in self._entities.items()}
            if message.topic.startswith(f"{self.prefix}/device/"):
                self._discover(message)
            else:
                self._dispatch(message)
            for id, entity in self._entities.items():
                if id in before and entity.state != before[id]:
                    self.changes.append(Change(id, before[id], entity.state))
                    self._notify(self.changes[-1])
            self._notify(message)
        self._notify(None)

    def _dispatch(self, message):
        for component in self._components:
            component.handle(message)
            if component.is_fired_by(message):
                self.fired.append((component.config["type"], component.config["subtype"]))

    def _discover(self, message):
        assert re.fullmatch(rf"{self.prefix}/device/([\w-]+/)?[\w-]+/config", message.topic,
                            re.ASCII)
        for last in [old for old in self.configs if old.topic == message.topic][-1:]:
            if last.payload and message.payload not in (b"", last.payload) and not last.retain:
                assert message.at - last.at > SETTLING_TIME, "two configs in quick succession"
        self.configs.append(message)
        if message.payload:
            self._configure(self._devices.setdefault(message.topic, {}), message.json)
        else:
            self._devices.pop(message.topic, None)

    def _configure(self, device, config):
        check_config(config)
        orphans = set(device) - set(config["components"])
        assert not orphans, f"{orphans} were left out without having been removed"
        inherited = {key: config[key] for key in AVAILABILITY_KEYS & set(config)}
        topics = set()
        for key, own in config["components"].items():
            if set(own) == {"platform"}:
                assert key not in device or device.pop(key).platform == own["platform"]
                continue
            known = device[key].topics if key in device else set()
            if key not in device:
                device[key] = Component(config["device"]["name"], own)
                device[key].enabled = own.get("enabled_by_default", True) or not self.new_install
            component = device[key]
            assert component.config.get("unique_id") == own.get("unique_id")
            component.config = {**inherited, **own}
            topics |= component.topics - known
        ids = [(c.platform, c.config["unique_id"]) for c in self._components if c.entity_id]
        assert len(set(ids)) == len(ids), "two entities have one unique_id"
        self.client.subscribe(*topics)

    @property
    def entities(self):
        """{entity_id: Component}"""
        self.catch_up()
        return self._entities

    @property
    def triggers(self):
        self.catch_up()
        return {(c.config["type"], c.config["subtype"]) for c in self._components
                if not c.entity_id}

    def wait(self, states):
        """Waits for {entity_id: state}, all at once. The state of no entity is None."""
        __tracebackhide__ = True

        def actual():
            entities = self.entities
            return {id: entities[id].state.state if id in entities else None for id in states}

        wait_equal(actual, states)
        return self

    def wait_entity(self, entity_id, condition=lambda entity: True):
        __tracebackhide__ = True
        wait_until(lambda: entity_id in self.entities and condition(self.entities[entity_id]),
                   lambda: f"{entity_id}, among {list(self.entities)}")
        return self.entities[entity_id]

    def act(self, action, entity_id, **data):
        """As in act("light.turn_on", "light.hall_backlight", brightness=128)."""
        self.catch_up()
        assert self.perform(action, entity_id, **data), f"{entity_id} is unavailable"

    def perform(self, action, entity_id, **data):
        """An action on an unavailable entity is dropped in silence. Returns False if it was."""
        platform, service = action.split(".")
        entity = self._entities[entity_id]
        assert entity.platform == platform
        if entity.state.state == UNAVAILABLE:
            return False
        for topic, payload in entity.commands(service, **data):
            self.client.publish(topic, payload)
        return True
