import dant
import pytest
from samples import NAMES

PARTIAL = dant.check(
    dant.Instance(
        [(0, 0), (3, 4), (6, 8), (0, 1)],
        [0, 4, 9, 1],
        [dant.VehicleType(10)],
        ids=["yard", "a", "b", "<c>"],
        attributes={"door": ["", 7.0, "rear", ""]},
    ),
    [[1, 2]],
)


def columns(frame):
    if hasattr(frame, "iloc"):
        return frame.astype(object).where(frame.notna(), None).to_dict("list")
    return frame.to_dict(as_series=False)


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_plan_gives_its_stops_and_its_routes_as_frames(library):
    frame = PARTIAL.stops_frame(library)
    assert type(frame).__module__.startswith(library)
    stops, routes = columns(frame), columns(PARTIAL.routes_frame(library))
    assert (stops["id"], stops["vehicle"]) == (["a", "b", "<c>"], [1, 1, None])
    assert (stops["arrival"], stops["door"]) == ([5, 10, None], ["7", "rear", None])
    assert (routes["load"], routes["cost"]) == ([13], [20])
    assert len(dant.check(dant.Instance([(0, 0)]), []).stops_frame(library)) == 0


def test_an_unknown_library_is_refused():
    with pytest.raises(dant.InputError, match="not one of pandas, polars"):
        PARTIAL.stops_frame("os")


def test_a_notebook_says_when_a_plan_is_not_feasible(result):
    shown = PARTIAL._repr_html_()
    assert "not feasible" in shown and "NOT FEASIBLE" in repr(PARTIAL)
    assert "above its capacity of 10" in shown and "&lt;c&gt;: is not in the plan" in shown
    assert "not feasible" not in result._repr_html_().lower() + repr(result).lower()


def test_users_text_stays_text_in_a_notebook():
    instance = dant.Instance(
        [(0, 0), (1, 0), (2, 0)],
        fleet=[dant.VehicleType(name=NAMES[1])],
        ids=["yard", "a", NAMES[1]],
        name=NAMES[1],
    )
    shown = dant.check(instance, [[1]])._repr_html_()
    assert (shown.count("&lt;script&gt;"), shown.count("<script")) == (3, 0)
