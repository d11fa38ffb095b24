"""The headings of a log abstract in DNV's Operational Vessel Data, which leave out their units."""

import re
from typing import NamedTuple


class OvdColumn(NamedTuple):
    """The columns of one `group` are added up."""

    pattern: str
    key: str
    group: str = ""


# Any name is a fuel's, unless a word of it makes the column a sum, a rate, a unit or a property.
_NO_FUEL = (
    "total|sum|all|avg|average|mean|rate|per|day|daily|h|hr|hour|specific|sfoc|iso|corrected"
    "|t|mt|tons?|tonnes?|kg|g|l|ltr|lit(re|er)s?|m3|cbm|kwh?|mj|percent|pct|unit"
    r"|bdn\d*|rob|type|grade|lcv|density|sul(ph|f)ur|temp|counter|lube?|lo|cyl|cylinder|water"
)
_FUELS = rf"(?!(.*_)?({_NO_FUEL})(_|$))[a-z][a-z0-9_.-]*"
_COLUMNS = (
    OvdColumn("time_since_previous_report", "report_duration_h"),
    OvdColumn("time_elapsed_sailing", "sailing_duration_h"),
    OvdColumn("average_speed_through_water", "stw_kn"),
    OvdColumn("average_speed_gps", "sog_kn"),
    OvdColumn("draft_actual_fore", "draught_fore_m"),
    OvdColumn("draft_actual_aft", "draught_aft_m"),
    OvdColumn(r"me_consumption(_bdn_\d)?", "fuel_consumed_t", "bunkers"),
    OvdColumn(f"me_consumption_({_FUELS})", "fuel_consumed_t", "fuels"),
    OvdColumn(r"me_\d_consumption", "fuel_consumed_t", "engines"),
)


def ovd_column(heading: str) -> OvdColumn | None:
    name = heading.strip().lower()
    return next((each for each in _COLUMNS if re.fullmatch(each.pattern, name)), None)
