"""What a format cannot say of a plan. Each function gives the text of a warning, or ""."""

from dant.model.plan import Plan
from dant.phrasing import counted, number
from dant.report.cost_split import shown_parts
from dant.report.delays import late_stops, overtime
from dant.report.drawing import degrees


def nothing(_: Plan) -> str:
    return ""


def of_sol(plan: Plan) -> str:
    late, rests = len(late_stops(plan)), sum(map(len, plan.rests))
    lacking = {
        "when to leave in this traffic": bool(plan.instance._traffic and plan.routes),
        f"the {counted(late, 'late stop')}": late,
        "the overtime": overtime(plan).any(),
        f"the {counted(rests, 'rest')}": rests,
        "the past from which it was planned anew": plan._past is not None,
    }
    if not any(lacking.values()):
        return ""
    return (
        "a .sol file holds only the routes and the cost, and does not show"
        f" {_joined([words for words, applies in lacking.items() if applies], 'or')};"
        " a .json or .xlsx plan does"
    )


def of_csv(plan: Plan) -> str:
    if not overtime(plan).any():
        return ""
    return "a .csv plan lists stops, and does not show the overtime; a .json or .xlsx plan does"


def of_geojson(plan: Plan) -> str:
    if degrees(plan.instance) is not None:
        return ""
    return (
        "GeoJSON holds longitudes and latitudes, but these coordinates are x and y in a plane, so a"
        " map will misplace them; give the stops latitudes and longitudes, or write .svg or .html"
    )


def of_vroom(plan: Plan) -> str:
    parts, lacking = shown_parts(plan), []
    if paid := [part for part in ("time", "overtime", "lateness", "preferences") if part in parts]:
        amounts = _joined([f"{number(parts[part])} for {part}" for part in paid], "and")
        lacking.append(f"has no parts of a cost, so `cost` includes {amounts}")
    if plan.instance._traffic and plan.routes:
        lacking.append("has no traffic, so the times include it and the legs' costs do not")
    if any(plan.rests):
        lacking.append("has no rests, so they are written as further breaks")
    if plan._past:
        lacking.append(
            "holds no past, so a check or a further replanning needs a .json, .csv or .xlsx plan"
        )
    return "VROOM's format " + "; it ".join(lacking) if lacking else ""


def _joined(items: list[str], word: str) -> str:
    return f" {word} ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
