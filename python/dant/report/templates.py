"""The templates of the page and of a driver's sheet. They escape all text."""

from functools import cache

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined, Template

from dant import phrasing
from dant.report.driver_sheets import Sheet
from dant.roads import CREDIT


def template(name: str) -> Template:
    return _environment().get_template(name)


def format_own_page(sheet: Sheet, attribution: str, stamp: str) -> bytes:
    """A page with this sheet alone, and no script. `stamp` goes into its head."""
    page = template("own_page.html").render(sheet=sheet, credit=attribution, stamp=stamp)
    return page.encode(errors="replace")


@cache
def _environment() -> Environment:
    folders = [PackageLoader("dant.report", folder) for folder in ("page", "sheet_templates")]
    environment = Environment(
        loader=ChoiceLoader(folders), autoescape=True, undefined=StrictUndefined, auto_reload=False
    )
    environment.filters["number"] = phrasing.number
    environment.globals["roads_credit"] = CREDIT
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment
