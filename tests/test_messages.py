"""The catalogue of messages agrees with the source, and no result depends on its words."""

import ast
import re
import tomllib
from collections import Counter

import pytest

import seatrial
from seatrial.model.methods import METHOD_TITLES
from seatrial.model.rules import RULES
from seatrial.model.wording import messages
from seatrial.report.pages import render
from tests.support import ROOT, has

PACKAGE = ROOT / "seatrial"
NODES = [
    (f"{file.relative_to(ROOT)}:{node.lineno}", node)
    for file in sorted(PACKAGE.rglob("*.py"))
    for node in ast.walk(ast.parse(file.read_text("utf-8")))
    if isinstance(node, ast.Call | ast.Constant)
]
# What takes a code: which of its arguments that is, and the fields that it supplies itself.
TAKERS = {
    "add": (0, set()),
    "error": (0, set()),
    "problem": (0, set()),
    "input_error": (0, set()),
    "worded": (0, set()),
    "_fault": (0, set()),
    "refuse": (0, {"target", "power_kw"}),
    "nothing_in": (1, {"faults", "text"}),
    # Whoever catches it knows the value, and how it was written.
    "BadValueError": (0, {"value", "text", "advice"}),
}
# These take no code.
NAMESAKES = {"error", "marks.add"}


def literals(node):
    """The strings that an argument can be, as far as they are written there."""
    if isinstance(node, ast.IfExp):
        return literals(node.body) + literals(node.orelse)
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


def calls():
    """Each call with a literal code: where, the code, and its fields unless some are unpacked."""
    for where, node in NODES:
        if not isinstance(node, ast.Call) or ast.unparse(node.func) in NAMESAKES:
            continue
        name = getattr(node.func, "attr", getattr(node.func, "id", ""))
        if name not in TAKERS or len(node.args) <= TAKERS[name][0]:
            continue
        position, supplied = TAKERS[name]
        given = {each.arg for each in node.keywords}
        if name == "worded" and isinstance(node.args[-1], ast.Dict):
            given |= {key and key.value for key in node.args[-1].keys}
        # A problem's key is its `at`, unless it is given.
        fields = supplied | given - {"at", "source"} | ({"key"} if "at" in given else set())
        for code in literals(node.args[position]):
            yield where, code, None if None in given else fields


def test_every_code_in_the_source_has_a_message():
    found = list(calls())
    assert len(found) > len(messages()) / 2
    assert [(where, code) for where, code, _ in found if code not in messages()] == []


def test_every_message_is_used():
    written = {text for _, node in NODES for text in literals(node)}
    assert messages().keys() - written == set()


def test_no_code_has_two_messages():
    counts = Counter(
        code
        for file in (PACKAGE / "messages").glob("*.toml")
        for texts in tomllib.loads(file.read_text("utf-8")).values()
        for code in texts
    )
    assert counts.keys() == messages().keys()
    assert [code for code, count in counts.items() if count > 1] == []


def test_every_field_of_a_message_is_supplied():
    lacking = [
        (where, code, field)
        for where, code, fields in calls()
        if fields is not None and code in messages()
        for field in re.findall(r"\{(\w+)[:}]", messages()[code].text)
        if field not in fields
    ]
    assert lacking == []


@pytest.mark.parametrize("method", ["raven", "lackenby"])
def test_a_method_with_another_title_keeps_its_formulas(tanker, monkeypatch, method):
    monkeypatch.setitem(METHOD_TITLES, "raven", "Raven (2016)")
    monkeypatch.setitem(METHOD_TITLES, "lackenby", "Lackenby (1963)")
    html = render("speed.html", tanker.set("methods", shallow_water=method).analyse())
    assert METHOD_TITLES[method] in html
    formulas = re.sub(r"<svg.*?</svg>", "", html, flags=re.DOTALL)
    # Each is known by a constant of its own.
    assert ("0.57 " in formulas, "0.1242 " in formulas) == (method == "raven", method != "raven")


def test_the_savings_keep_a_warning_whose_remark_names_method_1(ferry):
    remark = "Aborted, so no good for Method 1"
    ferry.cells(3, remarks=remark).set("wind_propulsion", nominal_wind_ms=14)
    assert has(ferry.analyse(), "limit_not_met", check="method_1_wind")
    savings = seatrial.savings(ferry.set("savings", voyages=100, seed=1).path)
    assert has(savings, "spoiled_run_used", run="3", remark=remark)
    assert any(remark in text for text in savings.warnings)
    assert not has(savings, "limit_not_met", check="method_1_wind")


@pytest.mark.wording
@pytest.mark.parametrize(
    ("code", "advice"),
    [
        ("era5_not_installed", 'pip install ".[era5]"'),
        ("no_service_extra", 'pip install ".[service]"'),
        ("run_sheet_not_named", 'runs = "{sheet}"'),
        ("hours_or_minutes", "[mm:ss]"),
        ("side_apart", "as in 20 P"),
        ("table_stale", "Empty the cells"),
        ("run_not_logged", "time zones"),
        ("no_steady_run", "time_zone"),
        ("logs_overlap", "date = "),
        ("pairing_in_doubt", "exclude"),
        ("current_counts_as_saving", 'sequence = "off-on-off"'),
        ("spin_far_beyond_polar", "check the unit"),
    ],
)
def test_a_message_says_what_to_do(code, advice):
    assert advice in messages()[code].text


RETIRED = re.compile(
    r"\b(she|her|herself|broken|breaks?|editions?|h[eo]lds? against|pass(ed|es)? over|odd run"
    r"|(un)?sure|give or take|afloat|screws?|(?<!power )(?<!`)settings?)\b",
    re.IGNORECASE,
)


@pytest.mark.wording
def test_no_message_or_limit_has_a_retired_word():
    # A field's name is not shown, but the noun that it counts is.
    texts = {code: re.sub(r"\{\w+", "", each.text) for code, each in messages().items()}
    texts |= {f"limit {name}": f"{rule.title}. {rule.advice}" for name, rule in RULES.items()}
    assert {name: found[0] for name, text in texts.items() if (found := RETIRED.search(text))} == {}
