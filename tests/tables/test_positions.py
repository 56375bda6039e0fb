import pytest
from dant.tables.values.cells import CellError
from dant.tables.values.positions import Compass


@pytest.mark.parametrize(
    "cell",
    [
        *("-33.51", "-33,51", "33.51° S", "S33.51", "33°30'36\"S", "S 33° 30.6'", "33 30 36 S"),
        *("-33°30'36''", "33º30\u203236\u2033 Süd", "33:30:36 Z", -33.51),
    ],
)
def test_an_angle_has_many_forms(cell):
    assert Compass([]).degrees(cell, "latitude") == -33.51


@pytest.mark.parametrize(
    "cell",
    [
        *("52.5, -5.25", "52,5; -5,25", "52,5 -5,25", "52,5, -5,25", "(52.5,-5.25)"),
        *("52°30'N 5°15'W", "W5 15 N52 30", "5.25 W, 52.5 N", "52.5N5.25W", "POINT (-5.25 52.5)"),
    ],
)
def test_a_position_has_many_forms(cell):
    assert Compass([]).pair(cell, longitude_first=False) == (52.5, -5.25)


@pytest.mark.parametrize("cell", ["5.1 E", "52°75'N", "-52 S", "52.5 30 N", "north"])
def test_what_is_no_latitude_is_refused(cell):
    with pytest.raises(CellError, match=r"is a longitude|is not a number"):
        Compass([]).degrees(cell, "latitude")


def test_the_letter_o_follows_the_language_of_the_headings():
    assert Compass(["Kunde", "lon"]).degrees("8° O", "longitude") == 8
    assert Compass(["Poids", "lon"]).degrees("8° O", "longitude") == -8
    with pytest.raises(CellError, match="could mean east or west"):
        Compass(["id", "lon"]).pair("50 N, 8 O", longitude_first=False)
