"""The answer on a route. `verify` looks for its numbers, so their digits must not change."""

from seatrial.report.formatting import chance, given, number, plus_minus
from seatrial.report.headline import Answer
from seatrial.wind_propulsion.savings.result import RouteResult, Savings


def route_answer(result: Savings) -> Answer:
    route = result.routes[0]
    where = f"on “{route.name}”, {how_sailed(route)} (wind: {route.wind})"
    power, share = number(route.mean_net_saving_kw), number(route.mean_net_saving_percent, 1)
    if result.basis == "prediction":
        return Answer(
            f"Optimistic estimate of the mean net saving {where}",
            f"up to {power} kW",
            f"or {share} % of the power",
            f"{_one_sided_range(route)} {guarantee(result, route)}".strip(),
            route.guarantee_met is not False,
        )
    u95 = plus_minus(route.mean_net_saving_u95_kw).strip()
    return Answer(
        f"Mean net saving {where}",
        f"{power} kW",
        f"{u95} kW, " * bool(u95) + f"or {share} % of the power",
        guarantee(result, route),
        route.guarantee_met,
    )


def _one_sided_range(route: RouteResult) -> str:
    if route.range_low_net_saving_kw is None:
        return ""
    return (
        f"The range reaches down to {number(route.range_low_net_saving_kw)} kW, or "
        f"{number(route.range_low_net_saving_percent, 1)} %, and a trial may find less still."
    )


def guarantee(result: Savings, route: RouteResult) -> str:
    if not route.guaranteed_net_saving_kw:
        return ""
    guaranteed = f"guarantee of {given(route.guaranteed_net_saving_kw)} kW"
    promised = f"The {guaranteed} is"
    if result.basis == "prediction":
        side = "below this estimate" if route.guarantee_met else "above even this estimate"
        return f"{promised} {side}. Only a trial can give a verdict."
    if route.guarantee_met is None:
        return f"There is no verdict on the {guaranteed}."
    verdict = f"{promised} {'met' if route.guarantee_met else 'not met'}."
    if route.guarantee_probability_percent is None:
        return verdict
    likely = chance(route.guarantee_probability_percent)
    return f"{verdict} The probability that it is met is {likely}."


def how_sailed(route: RouteResult) -> str:
    out, home = route.outward, route.homeward
    if (out.condition, out.speed_kn) == (home.condition, home.speed_kn):
        return f"at {given(out.speed_kn)} kn, both ways"
    return (
        f"outward in the {out.condition} condition at {given(out.speed_kn)} kn "
        f"and homeward in the {home.condition} condition at {given(home.speed_kn)} kn"
    )


def track_remark(route: RouteResult) -> str:
    if route.course_matters or all(leg.course_deg is None for leg in route.legs):
        return ""
    track = "waypoints do" if route.waypoints_deg else "course does"
    if len(route.parts) > 1:
        return "The courses do not matter, only the parts' lengths: the wind is given off the bow."
    return f"The {track} not matter to the mean saving: this wind is the same on every course."


def conditions_text(route: RouteResult) -> str:
    return " / ".join(dict.fromkeys([route.outward.condition, route.homeward.condition]))


def speeds_text(route: RouteResult) -> str:
    speeds = (number(way.speed_kn, 1) for way in (route.outward, route.homeward))
    return " / ".join(dict.fromkeys(speeds))


def saving_text(route: RouteResult) -> str:
    """In kW: with its interval, or before a trial as the range below the estimate."""
    mean = number(route.mean_net_saving_kw)
    if route.range_low_net_saving_kw is None:
        return mean + plus_minus(route.mean_net_saving_u95_kw)
    return f"{number(route.range_low_net_saving_kw)} to {mean}"
