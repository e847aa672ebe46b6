"""
Rewrites the reference in docs/ from the description that the programs give of themselves. A region
of a page lies between the comments "generated: WHAT" and "end". With --check it changes nothing,
and names the pages that are stale.
"""

import re
import subprocess
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "system"))

from harness import ORBITALCTL, ROOT  # noqa: E402
from harness.description import printed  # noqa: E402

SECTIONS = printed("--schema")["properties"]
DOCUMENT = printed("--openrpc")
NAMED = DOCUMENT["components"]["schemas"]
TYPES = {"integer": "whole number", "array": "list", "boolean": "true or false"}


def table(head, rows):
    lines = [head, ["---"] * len(head), *rows]
    return "".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |\n"
                   for line in lines).replace("| --- ", "|---")


def either(words):
    return " or ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def resolved(schema):
    return NAMED[schema["$ref"].split("/")[-1]] if "$ref" in schema else schema


def members(schema):
    return resolved(schema).get("properties", {})


def default(schema, booleans=("false", "true")):
    value = schema.get("default", "")
    if isinstance(value, bool):
        return f"`{booleans[value]}`"
    return f"`{value}`" if isinstance(value, str) and value else str(value)


def limits(schema):
    """The choices or the range, as a phrase; or nothing."""
    if "enum" in schema:
        return either([f"`{choice}`" for choice in schema["enum"] if choice is not None])
    return f"{schema['minimum']} to {schema['maximum']}" if "minimum" in schema else ""


def type_of(schema):
    if "$ref" in schema:
        name = schema["$ref"].split("/")[-1]
        return f"[{name}](#the-object-{name})"
    if "anyOf" in schema:
        return either([type_of(each) for each in schema["anyOf"]])
    types = schema.get("type", "any")
    types = [types] if isinstance(types, str) else types
    first = "seconds" if schema.get("x-format") == "duration" else limits(schema)
    if "items" in schema:
        first = f"list of {type_of(schema['items'])}"
    words = [TYPES.get(name, name) for name in types]
    return either([first or words[0], *words[1:]])


def keys_of(kind):
    """Each key's name, default and meaning."""
    section = SECTIONS[kind]["items"]
    numbered = {re.sub(r"\[.*\]", "N", pattern.strip("^$")): schema
                for pattern, schema in section.get("patternProperties", {}).items()}
    for name, schema in {**section["properties"], **numbered}.items():
        allowed = limits(schema)
        required = name in section.get("required", ())
        yield (name, "required" if required else default(schema, ("no", "yes")),
               schema["description"] + (f" Takes {allowed}." if allowed else ""))


def keys(kind):
    return SECTIONS[kind]["description"] + "\n\n" + table(
        ["key", "default", "meaning"], [(f"`{name}`", *rest) for name, *rest in keys_of(kind)])


def own_params(method):
    return [param for param in method["params"] if param["name"] != "display"]


def help_of(*words):
    return subprocess.run([ORBITALCTL, *words, "--help"], check=True, capture_output=True,
                          encoding="utf-8").stdout


def verbs():
    return re.findall(r"(?m)^  ([a-z_]+) ", help_of())


def methods(chapter):
    """Those that orbitalctl has no verb for get a table of their own."""
    def row(method):
        result = ", ".join(f"`{name}`" for name in members(method["result"]["schema"]))
        returns = "the members [below](#status)" if method["name"] == "status" else result
        return (f"`{method['name']}`",
                ", ".join(f"`{each['name']}`" for each in own_params(method)),
                method["description"] + (f" The result has {returns}." if returns else ""))

    known = verbs()
    chosen = [each for each in DOCUMENT["methods"] if each["tags"][0]["name"] == chapter]
    groups = {"method": [each for each in chosen if each["name"] in known],
              "for programs": [each for each in chosen if each["name"] not in known]}
    return "\n".join(table([head, "parameters", "does"], map(row, group))
                     for head, group in groups.items() if group)


def status():
    def meaning(schema):
        inner = ", ".join(f"`{name}`" for name in members(schema.get("items", schema)))
        return schema["description"] + (f" Has {inner}." if inner else "")

    return table(["member", "value"], [(f"`{name}`", meaning(schema))
                                       for name, schema in NAMED["status"]["properties"].items()])


def events():
    def parameters(event):
        names = ", ".join(f"`{name}`" for name in members(event["params"]))
        return "the [status](#status)" if event["name"] == "state" else re.sub(
            "^`display`, ", "", names)

    return table(["event", "parameters", "comes when"],
                 [(f"`{event['name']}`", parameters(event), event["description"])
                  for event in DOCUMENT["x-events"] if event["name"] != "trace"])


def member_rows(properties, prefix=""):
    for name, schema in properties.items():
        if "description" in schema:
            yield f"`{prefix}{name}`", type_of(schema), default(schema), schema["description"]
            inner = schema.get("items", schema)
            yield from member_rows(inner.get("properties", {}),
                                   f"{prefix}{name}{'[]' * ('items' in schema)}.")


def parameters():
    def part(head, rows):
        rows = list(rows)
        return [table([head, "type", "default", "meaning"], rows)] if rows else []

    parts = []
    for method in DOCUMENT["methods"]:
        result = method["result"]["schema"]
        required = {f"`{each['name']}`" for each in method["params"] if each["required"]}
        body = part("parameter", [
            (name, kind, "required" if name in required else preset, meaning) for
            name, kind, preset, meaning in
            member_rows({each["name"]: each["schema"] for each in own_params(method)})])
        body += [f"Returns a {type_of(result)}.\n"] if "$ref" in result else part(
            "result", member_rows(members(result)))
        parts += [f"## {method['name']}\n", *body] if body else []
    for event in DOCUMENT["x-events"]:
        if event["name"] in ("key", "gpo", "menu", "trace"):  # the others repeat an object
            parts += [f"## The event {event['name']}\n",
                      *part("parameter", member_rows(members(event["params"])))]
    for name, schema in NAMED.items():
        same = f"It has the parameters of the method [{name}](#{name}).\n"
        is_field = name in ("text", "bar", "digits")
        parts += [f"## The object {name}\n", same if is_field else schema["description"] + "\n",
                  *([] if is_field else part("member", member_rows(schema["properties"])))]
    return "\n".join(parts)


def scdoc(text):
    """One paragraph of Markdown, or of plain text."""
    text = re.sub(r"\[([^][]*)\]\([^)]*\)", r"\1", text).replace("`", "")
    text = re.sub(r"[\\*]|(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])", r"\\\g<0>", text)
    return re.sub(r"^[][#;|.-]", r"\\\g<0>", text)


def man_sections():
    parts = []
    for kind, section in SECTIONS.items():
        parts.append(f"# [{' '.join([kind, *map(str.upper, section['x-names'])])}]\n")
        parts.append(scdoc(section["description"]) + "\n")
        for name, preset, meaning in keys_of(kind):
            note = " Required." if preset == "required" else f" Default: {preset}." * bool(preset)
            parts.append(f"*{name}*\n\t{scdoc(meaning + note)}\n")
    return "\n".join(parts)


def man_options(text, indent=""):
    return [f"{indent}*{name}*{scdoc(value)}\n{indent}\t{scdoc(meaning)}\n"
            for name, value, meaning in re.findall(r"(?m)^  (--\S+)( \S+)? +(.*)", text)
            for value in [value.rstrip()]]


def man_verbs():
    parts = []
    for verb in verbs():
        text = help_of(verb)
        usage, meaning = text.splitlines()[:2]
        parts.append(f"*{verb}*{scdoc(usage.split('[OPTION...]')[1])}\n\t{scdoc(meaning)}\n")
        parts += man_options(text, "\t")
    return "\n".join(parts)


REGIONS = {"keys": keys, "methods": methods, "status": status, "events": events,
           "parameters": parameters, "sections": man_sections, "verbs": man_verbs,
           "options": lambda: "\n".join(man_options(help_of()))}


def regenerated(text):
    def fill(match):
        what, *argument = match[2].split(maxsplit=1)
        return f"{match[1]}\n\n{REGIONS[what](*argument)}\n{match[3]}"

    return re.sub(r"(?ms)^((?:<!--|;) generated: ([\w ]*\w)(?: -->)?)$.*?^((?:<!--|;) end\b)", fill,
                  text)


def main():
    stale = []
    for page in sorted([*ROOT.glob("docs/*.md"), *ROOT.glob("docs/man/*.scd")]):
        old = page.read_text("utf-8")
        new = regenerated(old)
        if new != old and "--check" in sys.argv:
            stale.append(str(page.relative_to(ROOT)))
        elif new != old:
            page.write_text(new, "utf-8")
    return f"stale: {', '.join(stale)}; run ./run reference" if stale else 0


if __name__ == "__main__":
    sys.exit(main())
