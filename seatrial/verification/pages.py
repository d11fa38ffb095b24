"""Whether a report's pages show its results, as far as this version can know them."""

from collections.abc import Mapping
from typing import Literal

from seatrial.model.findings import Findings, InputError
from seatrial.speed.retrofit import Retrofit
from seatrial.verification.covering import check_covering, name_annotations
from seatrial.verification.every_page import check_every_page
from seatrial.verification.numbering import own_pages
from seatrial.verification.page_one import Stored, check_headline, check_particulars
from seatrial.verification.passages import Expected, expected_text
from seatrial.verification.repeating import is_of_this_version
from seatrial.verification.report_file import ReportFile
from seatrial.wind_propulsion.savings.result import Savings

Extent = Literal["all", "first"]


def check_pages(
    report: ReportFile,
    stored: Stored,
    inputs: Mapping[str, bytes],
    first_release: bool,
    findings: Findings,
) -> Extent:
    """`inputs` hold the logo and any company's templates. Gives which pages were compared."""
    pages = own_pages(report.pages, stored.code, findings)
    texts = [page.text for page in pages]
    if folder := stored.inputs.get("report", {}).get("templates"):
        findings.add("company_templates", folder=folder)
    same = is_of_this_version(stored.after if isinstance(stored, Retrofit) else stored)
    expected = _printed_again(stored, inputs, findings) if same and pages else None
    own = {}
    if expected:
        sheets = check_every_page(pages, expected, stored.code, bool(folder), findings)
        own = {sheet.page.number: sheet.taken for sheet in sheets}
    # A template can print anything, so pages that follow from it need not show the results.
    if folder or not expected:
        check_headline(texts, stored, findings)
    if not folder and not expected:
        check_particulars(texts, stored, first_release, findings)
    for index, page in enumerate(pages):
        check_covering(page, index == 0, stored.code, own.get(page.number), findings)
    name_annotations(report.pages, findings)
    return "all" if expected else "first"


def _printed_again(
    stored: Stored, inputs: Mapping[str, bytes], findings: Findings
) -> Expected | None:
    from seatrial.report.pages import render

    template = "savings" if isinstance(stored, Savings) else stored.kind
    try:
        html = render(f"{template}.html", stored.model_copy().carrying(inputs, frozenset()))
    except InputError as error:
        findings.add("pages_not_repeated", text=str(error))
    except Exception:  # Results that were edited can break a template or a chart in any way.
        findings.add("pages_not_repeated", text="the results are not whole")
    else:
        return expected_text(html)
    return None
