"""
Features in every pairing, in a seeded random order, on the real daemon, a broker and a display.

After each step the glass equals `screen`. A key acts only on what the glass showed, a code reaches
only its asker, every request gets one answer, and what the broker retains is true.
TWO_AT_A_TIME_SEEDS=100 runs more seeds.
"""

import json
import os
import random
from dataclasses import dataclass

import pytest
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from harness import section, wait_equal, wait_until
from harness.keypad import LETTERS, MENU_KEY, PAD, QUICK, type_labels
from harness.proxy import Proxy

BASE = "orbital/test"
DIGIT_KEYS = {LETTERS[digit] for digit in "0123456789"}
FEATURES = ["page", "notification", "menu", "question", "code", "drawing", "reload", "rename",
            "replug", "outage", "hang_up", "enter"]
STEPS = 36
MOST_OUTAGES = 2  # the daemon waits longer after each


@dataclass
class Question:
    text: str
    client: object = None  # or None for one that was asked over MQTT
    id: int = 0
    lost: bool = False  # its asker's connection has gone, so no answer is due
    entered: bool = False  # enter was pressed while the glass showed it
    digits: str = ""  # that were typed for it


class World:
    def __init__(self, lab, proxy, broker, seed):
        self.random = random.Random(seed)
        self.proxy, self.broker = proxy, broker
        self.display = lab.display()
        self.mqtt = broker.client("#")
        self.name, self.edition, self.count, self.connections = "hall", 0, 0, 1
        self.questions, self.history = [], []
        self.drawn = False  # a command may have the glass
        self.daemon = lab.daemon(*self.sections()).wait_online()
        self.client = self.daemon.client().subscribe("key", "menu", "broker")
        self.settle()

    def sections(self):
        name = self.name
        return [self.proxy.section(), self.display.section(name, keypad=PAD, **QUICK),
                MENU_KEY.replace("hall", name), section(f"item {name} Fan", type="toggle", gpo=1),
                section(f"page {name} edition{self.edition}", row1="Configured", duration=3600)]

    def unique(self, word):
        self.count += 1
        return f"{word} {self.count}."

    # The features

    def page(self):
        name = self.random.choice(["main", "other"])
        if self.random.random() < 0.3:
            self.client.call("clear")
        else:
            self.client.call("page", page=name, rows=[self.unique("Päge €")], duration=3600,
                             priority=self.random.randint(-1, 1))
        self.drawn = False

    def notification(self):
        if self.random.random() < 0.3:
            self.client.call("dismiss")
        else:
            self.client.call("notify", text=self.unique("Note"), hold=True,
                             tag=self.random.choice("ab"))
            self.drawn = False

    def menu(self):
        self.press("A")

    def enter(self):
        self.press("#")

    def question(self, word="Sure", type="confirm"):
        if sum(not question.lost and not self.answers(question) for question in self.questions) > 5:
            return None
        question = Question(self.unique(word))
        params = {"text": question.text, "type": type, "timeout": 3600}
        if self.random.random() < 0.5:
            question.client = self.daemon.client()
            question.id = question.client.request("ask", **params)
            question.client.call("list")
        else:
            properties = Properties(PacketTypes.PUBLISH)
            properties.ResponseTopic = f"asker/{question.text}"
            self.mqtt.publish(f"{BASE}/{self.name}/call/ask", params, properties=properties)
            self.call_over_mqtt()
        self.questions.append(question)
        return question

    def code(self):
        """Asks for one, answers whatever waits before it, and begins to type."""
        question = self.question("PIN", "code")
        for _ in range(20 if question else 0):
            self.settle()
            if self.showing() is question:
                return self.type_code(question)
            self.press("*" if self.showing() or "Fan" in self.glass() else "B")

    def type_code(self, question):
        """The user types on, without looking, through whatever happens in the middle."""
        question.digits = "".join(self.random.choices("0123456789", k=6))
        type_labels(self.display, question.digits[:3])
        self.wait_for_keys()
        if self.random.random() < 0.5:
            self.question("PIN", "code")
        self.step(self.random.choice(["page", "notification", "drawing", "reload", "rename",
                                      "hang_up", "cut"]), retained=False)
        type_labels(self.display, question.digits[3:])
        self.wait_for_keys()
        question.entered = True
        self.press("#")

    def drawing(self):
        self.client.call("put_codes", codes=[ord("X")] * 20)
        self.display.wait_row(1, "X" * 20)
        self.drawn = True

    def reload(self):
        self.edition += self.random.randint(0, 1)
        self.daemon.reload(*self.sections())

    def rename(self):
        self.name = "porch" if self.name == "hall" else "hall"
        self.reload()
        self.daemon.wait_online()

    def replug(self):
        self.display.unplug()
        self.daemon.wait_status(online=False)
        self.display.plug()
        self.daemon.wait_online()

    def outage(self):
        self.cut()
        self.page()

    def cut(self):
        if self.connections > MOST_OUTAGES:
            return
        for question in self.questions:
            question.lost |= not question.client and not self.answers(question)
        self.client.events("broker")
        self.proxy.cut()
        self.connections += 1
        self.client.event("broker", state="away")

    def hang_up(self):
        question = self.showing()
        if question and question.client:
            question.lost = True
            question.client.close()
            self.client.call("list")

    # Looking

    def glass(self):
        return "\n".join(self.display.lines)

    def showing(self):
        glass = self.glass()
        return next((question for question in self.questions if question.text in glass), None)

    def answers(self, question):
        if not question.client:
            return [message.json["result"] for message in self.mqtt.on(f"asker/{question.text}")]
        if not question.lost:
            question.client.call("list")
        return [reply["result"] for reply in question.client.inbox if reply["id"] == question.id]

    def call_over_mqtt(self):
        """Returns once the daemon has handled all that was published, and we its answers."""
        topic = f"{BASE}/{self.name}"
        self.daemon.wait_log("connected with", self.connections)
        self.mqtt.wait(f"{topic}/availability", "online")
        heard = len(self.mqtt.on(f"{topic}/reply/pages"))
        self.mqtt.publish(f"{topic}/call/pages")
        wait_until(lambda: len(self.mqtt.on(f"{topic}/reply/pages")) > heard, "a reply")

    def wait_for_keys(self):
        self.client.call("command", name="read_version")  # whose answer comes behind them

    def press(self, label):
        if "not sent" in self.glass():  # which could end between the look and the key
            self.client.call("dismiss", tag="keypad")
            self.settle(retained=False)
        glass, question = self.glass(), self.showing()
        fan = self.client.call("status")["gpo"][0]
        type_labels(self.display, label)
        self.wait_for_keys()
        if question and label == "#":
            question.entered = True
        chosen = self.client.events("menu")
        if chosen or self.client.call("status")["gpo"][0] != fan:
            assert label == "#" and ">Fan" in glass, f"{label} chose {chosen} behind\n{glass}"
        keys = {event["key"] for event in self.client.events("key") if event["action"] == "press"}
        assert not keys & DIGIT_KEYS, "a digit of a code became a key event"
        assert not keys or not (question or "Fan" in glass), f"{keys} passed by\n{glass}"

    # The invariants

    def settle(self, retained=True):
        self.client.call("sync")
        self.display.drain()
        self.drawn &= "X" * 20 in self.glass()
        if not self.drawn:
            wait_until(lambda: self.display.pixels == self.screen()["pixels"],
                       lambda: f"the glass\n{self.glass()}\nto equal {self.screen()['rows']}")
        if retained:
            self.call_over_mqtt()
            self.check_answers()

    def screen(self):
        return self.client.call("screen", pixels=True)

    def check_answers(self):
        for question in self.questions:
            answers = self.answers(question)
            assert len(answers) <= 1, question
            for answer in [answer["answer"] for answer in answers if answer["answer"] is not None]:
                assert question.entered, f"{question} was answered unseen"
                assert answer in (True, question.digits), f"{question} was given {answer}"

    def check_retained(self):
        def difference():
            retained = self.broker.retained(f"{BASE}/#")
            status = self.client.call("status")
            state = json.loads(retained.pop(f"{BASE}/{self.name}/state", "{}"))
            screen = json.loads(retained.pop(f"{BASE}/{self.name}/screen", "{}"))
            true = {f"{BASE}/status": "online", f"{BASE}/{self.name}/availability": "online",
                    **{f"{BASE}/{self.name}/gpo/{number}": "ON" if on else "OFF"
                       for number, on in enumerate(status["gpo"], 1)}}
            return ([name for name in state or ["state"] if state.get(name) != status.get(name, 0)],
                    screen == {"rows": self.screen()["rows"]},
                    {topic for topic in {*true, *retained} if true.get(topic) != retained.get(topic)
                     and (topic in true or topic.split("/")[2] != self.name)})

        wait_equal(difference, ([], True, set()))

    def step(self, feature, retained=True):
        self.history.append(feature)
        getattr(self, feature)()
        self.settle(retained)

    def finish(self):
        self.check_retained()
        self.daemon.stop()
        self.mqtt.wait(f"{BASE}/status", "offline")
        for question in self.questions:
            if question.client and not question.lost:
                question.client.result(question.id)
            elif not question.lost:
                assert len(self.answers(question)) == 1, question
        for question in filter(lambda question: question.digits, self.questions):
            code = f'"{question.digits}"'
            assert {message.topic for message in self.mqtt.messages if code in message.text} <= \
                {f"asker/{question.text}"}
            assert code not in self.daemon.log + (self.daemon.state_dir / "state.json").read_text()


@pytest.mark.parametrize("seed", range(int(os.environ.get("TWO_AT_A_TIME_SEEDS", 2))))
def test_features_two_at_a_time(lab, broker, seed):
    with Proxy(broker) as proxy:
        world = World(lab, proxy, broker, seed)
        weights = [1 if feature in ("replug", "outage") else 3 for feature in FEATURES]
        try:
            for number, feature in enumerate(world.random.choices(FEATURES, weights, k=STEPS), 1):
                world.step(feature)
                if number % 12 == 0:
                    world.check_retained()
            world.finish()
        finally:
            print("steps:", *world.history)
