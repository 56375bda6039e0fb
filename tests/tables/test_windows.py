import dant
import pytest
from samples import one_stop


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("headings", "cells", "hours"),
    [
        ("slot", "1:00-3:00 pm", [13, 15]),
        ("slot", "11-1 pm", [11, 13]),
        ("slot", "9 to 11am", [9, 11]),
        ("slot", "18:00-00:00", [18, 24]),
        ("slot", "20:00-30:00", [20, 30]),
        ("Deliver after,Deliver before", "14:00,15:00", [14, 15]),
        ("Due date", "2030-01-31", [0, 24]),
        ("from,until", "480,720", [8, 12]),
        ("from (h),until (h)", "8,12", [8, 12]),
    ],
)
def test_windows_are_read_as_people_mean_them(headings, cells, hours):
    assert (one_stop(headings, cells).time_windows[1] / 60).tolist() == hours


@pytest.mark.parametrize(
    ("headings", "cells", "message"),
    [
        ("from,until", "0800,0930", "'from' are read as minutes"),
        ("slot", "8-12", "'slot' are read as minutes"),
        ("Gate opens", "14:00", "'Gate opens' is copied .* not a constraint"),
        ("from,until,slot", "08:00,09:00,08:00-09:00", "'slot' is copied"),
    ],
)
def test_times_that_may_be_meant_otherwise_draw_a_warning(headings, cells, message):
    with pytest.warns(dant.InputWarning, match=message):
        one_stop(headings, cells)


def test_a_slot_beside_a_deadline_is_refused():
    with pytest.raises(dant.InputError, match="'Time slot' and 'Due' both give the window end"):
        one_stop("Time slot,Due", "14:00-15:00,17:00")
