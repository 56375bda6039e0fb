import dant
import pytest
from samples import one_stop, read_table


def test_a_heading_tells_minutes_and_seconds_from_hours_and_minutes():
    assert one_stop("Service (mm:ss)", "05:30").service_times[1] == 5.5
    assert one_stop("Service (hh:mm:ss)", "05:30").service_times[1] == 330


def test_wide_digits_are_digits():
    assert one_stop("Weight", "\uff12\uff15\uff0e\uff15", capacity=30).demands[1] == 25.5


def test_thousands_are_told_from_decimals_by_the_other_numbers():
    assert read_table("id;x;y;demand\nd;0,5;0;0\na;1;1;1.200\nb;1;1;1.200,5\n").demands[
        1:
    ].tolist() == [
        1200,
        1200.5,
    ]
    with pytest.raises(dant.InputError, match=r"row 3, column 'demand': .* 1200 or 1.2"):
        read_table('id,x,y,demand\nd,0,0,0\na,1,1,"1,200"\nb,1,1,800\n')
    with pytest.raises(dant.InputError, match=r"row 3, column 'kg': .* 1200 or 1.2"):
        read_table("id;lat;lon;kg\nd;52.08;5.1;\na;52.11;5.1;1.200\nb;52.21;5.1;850\n")
