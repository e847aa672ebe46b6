"""Settings, announced values and thermostats, on MQTT and in Home Assistant."""

import pytest

from harness import section, wait_equal
from harness.home_assistant import UNKNOWN, HomeAssistant

HALL = "orbital/test/hall"
TARGET = section("value target", setting="number", min=5, max=30, step=0.5, default=20, unit="°C")


def test_each_kind_of_setting_follows_a_change_from_either_side(lab, display, broker):
    daemon = lab.daemon(broker.section(), display.section(), TARGET,
                        section("value away", setting="switch"),
                        section("value effect", setting="choice", options="Fade, None"),
                        section("value my.note", setting="text", default="Hi"))
    ids = ["number.hall_target", "switch.hall_away", "select.hall_effect", "text.hall_my_note"]
    hass = HomeAssistant(broker).wait(dict(zip(ids, [20, "off", "Fade", "Hi"])))
    hass.act("number.set_value", ids[0], value=21.4)
    hass.act("switch.turn_on", ids[1])
    hass.act("select.select_option", ids[2], option="(None)")
    hass.act("text.set_value", ids[3], value="")
    hass.wait(dict(zip(ids, [21.5, "on", "(None)", ""])))
    daemon.call("value", name="my.note", value="None")
    hass.wait({ids[3]: "None"})
    assert broker.retained(f"{HALL}/value/+") == {
        f"{HALL}/value/{name}": text for name, text in
        [("target", "21.5"), ("away", "ON"), ("effect", "None"), ("my.note", "None")]}


def test_a_replay_or_a_bad_payload_changes_no_setting(lab, display, broker):
    mqtt = broker.client("orbital/test/#")
    mqtt.publish(f"{HALL}/set/value/target", "7", retain=True)
    lab.daemon(broker.section(), display.section(), TARGET)
    mqtt.wait("orbital/test/status", "online")
    mqtt.publish(f"{HALL}/set/value/target", "31")
    assert mqtt.take(f"{HALL}/error").json["error"]["data"]["kind"] == "invalid"
    mqtt.publish(f"{HALL}/set/value/target", "8", retain=True)
    mqtt.wait(f"{HALL}/value/target", "8.0")
    assert {message.text for message in mqtt.on(f"{HALL}/value/target")} == {"20.0", "8.0"}


def test_an_announced_value_is_a_sensor_and_unknown_while_it_is_missing(lab, display, broker):
    daemon = lab.daemon(broker.section(), display.section(), section("value quiet"),
                        section("value door", announce=True),
                        section("value power", topic="orbital/+/+/+/power", scale=2, unit="W",
                                announce=True))
    hass = HomeAssistant(broker).wait({"sensor.hall_door": UNKNOWN, "sensor.hall_quiet": None})
    daemon.call("value", name="door", value="Open")
    daemon.call("value", name="power", value=6)
    hass.wait({"sensor.hall_door": "Open", "sensor.hall_power": 12})
    for name in ("door", "power"):
        daemon.call("value", name=name, value=None)
    hass.wait({"sensor.hall_door": UNKNOWN, "sensor.hall_power": UNKNOWN})
    assert {message.text for message in hass.client.on(f"{HALL}/value/power")} == {"12", ""}
    assert broker.retained(f"{HALL}/value/+") == {}


def test_a_setting_that_moves_or_changes_its_kind_leaves_no_ghost(lab, broker):
    displays = [section(f"display {name}", device="sim") for name in ("hall", "attic")]
    daemon = lab.daemon(broker.section(), *displays, TARGET, section("value a", setting="text"))
    hass = HomeAssistant(broker).wait({"number.hall_target": 20})
    daemon.reload(broker.section(), *displays, TARGET + "display = attic",
                  section("value a", setting="switch"))
    hass.wait({"number.hall_target": None, "number.attic_target": 20,
               "text.hall_a": None, "switch.hall_a": "off"})
    wait_equal(lambda: set(broker.retained("orbital/test/+/value/+")),
               {f"{HALL}/value/a", "orbital/test/attic/value/target"})


@pytest.mark.parametrize("unit", ["C", "F"])
def test_a_thermostat_is_a_climate_entity(lab, display, broker, unit):
    def wait_climate(**attributes):
        return hass.wait_entity(climate, lambda it: attributes.items() <= it.attributes.items())

    daemon = lab.daemon(broker.section(), display.section(), section("value tank"),
                        section("gpo hall 1", name="Heater"),
                        section("thermostat hall brew", sensor="{value:tank}", heat="Heater",
                                target=18, min=2, max=30), settings={"temperature_unit": unit})
    climate = "climate.hall_brew"
    hass = HomeAssistant(broker).wait({climate: "heat", "binary_sensor.hall_heater": "off"})
    assert [id for id in hass.entities if "brew" in id or "heater" in id] == \
        ["binary_sensor.hall_heater", climate]
    daemon.call("value", name="tank", value=20)
    hass.act("climate.set_temperature", climate, temperature=30.000000000000004)
    config = wait_climate(temperature=30, current_temperature=20, hvac_action="heating").config
    assert (config["modes"], config["temperature_unit"]) == (["off", "heat"], unit)
    hass.wait({"binary_sensor.hall_heater": "on"})
    daemon.call("value", name="tank", value=None)
    hass.act("climate.set_hvac_mode", climate, hvac_mode="off")
    wait_climate(current_temperature=None, hvac_action="off")
    hass.wait({climate: "off", "binary_sensor.hall_heater": "off"})
