"""Makes docs/findings.md from the messages, the limits and advice.txt: `python -m tests.docs`.

In advice.txt, `#` begins a topic. Each other paragraph is a line of codes, and their advice after
`>`. The last topic has the advice for those limits that have none in limits.csv.
"""

import re
from pathlib import Path

from seatrial.model.rules import RULES
from seatrial.model.wording import messages
from tests.support import ROOT

PAGE = ROOT / "docs" / "findings.md"
LIMITS = "Limits"
INTRODUCTION = """\
# Findings and what to do about them

Search this page for some words of a message, or for its code. The codes are in `findings` of the
JSON results. "What to do" holds for the table below it, and "…" stands for your trial's own values.
`python -m tests.docs` makes this page.

| Level | Meaning |
|---|---|
| error | The input cannot be used, and the command stops. |
| critical | Do not rely on the result. In `verify`, the report fails. |
| warning | The result may be affected. Read the message before you send the report. |
| note | The program records an assumption or a choice. |
"""


def topics():
    """For each topic, its pairs of codes and advice."""
    found = {}
    for paragraph in Path(__file__).with_name("advice.txt").read_text("utf-8").split("\n\n"):
        if paragraph.startswith("# "):
            groups = found[paragraph[2:]] = []
        else:
            codes, advice = paragraph.split("\n> ")
            groups.append((codes.split(), advice.strip()))
    return found


def limit_advice():
    added = {name: advice for names, advice in topics()[LIMITS] for name in names}
    return {name: rule.advice or added.get(name) for name, rule in RULES.items()}


def shown(text):
    text = re.sub(r"\{[^{}]*\}", "…", re.sub(r"(?<=\S)\{(hint|advice)\}", "", text))
    return text.strip().replace("|", r"\|").replace("<", "&lt;")


def page():
    parts = [INTRODUCTION]
    for topic, groups in topics().items():
        parts.append(f"## {topic}\n")
        for codes, advice in groups if topic != LIMITS else ():
            rows = "".join(
                f"| `{code}` | {messages()[code].level} | {shown(messages()[code].text)} |\n"
                for code in codes
            )
            parts.append(
                f"**What to do:** {advice}\n\n| Code | Level | Message |\n|---|---|---|\n{rows}"
            )
    parts.append(
        "These are the names in `checks` of the results. The [reference](reference.md#limits) "
        "has each limit's value.\n\n| Name | Check | If it is not met |\n|---|---|---|"
    )
    for name, advice in limit_advice().items():
        # The message of a frozen sensor begins with the sensor's name.
        sentence = f"A sensor {advice}" if advice[0].islower() else advice
        parts.append(f"| `{name}` | {RULES[name].title} | {sentence.format(runs='those runs')} |")
    return "\n".join(parts) + "\n"
