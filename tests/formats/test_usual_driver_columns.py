import dant
import pytest
from samples import one_stop, save

pytestmark = pytest.mark.filterwarnings("error::dant.InputWarning")

FLEET = "Vehicle,Driver,Capacity\nv1,Ann,9\nv2,Bo,9\nv3,Zoë,9\n"
BOTH = "usual driver,preference cost"


def stop(headings, cells, **options):
    return one_stop(headings, cells, fleet=save("fleet.csv", FLEET), **options)


@pytest.mark.parametrize(
    "headings",
    [
        BOTH,
        "Preferred vehicle,Preference cost (EUR)",
        "preferred_van,preference_cost",
        "Stammfahrer,Präferenzkosten",
        "Chauffeur habituel,Coût de préférence",
        "Conductor habitual,Coste de preferencia",
        "Autista abituale,Costo di preferenza",
        "Motorista habitual,Custo de preferência",
        "Vaste chauffeur,Voorkeurskosten",
    ],
)
def test_a_stop_has_its_usual_driver_at_a_cost(headings):
    day = stop(headings, "bo,12.5")
    assert (day.preferred_types, list(day.preference_costs)) == ((None, {1}), [0, 12.5])
    assert day.allowed_types is None
    assert list(day.attributes) == headings.split(",")


def test_a_cell_may_name_drivers_and_vehicles():
    assert stop(BOTH, '"Ann, V3",5').preferred_types[1] == {0, 2}


def test_an_accent_may_be_a_character_of_its_own():
    assert stop(BOTH, "Zoe\u0308,5").preferred_types[1] == {2}


def test_the_columns_may_be_named():
    column = {"usual driver": "driver", "preference cost": "fine"}
    day = stop("driver,fine", "Zoë,4", column=column)
    assert (day.preferred_types[1], day.allowed_types) == ({2}, None)


@pytest.mark.parametrize(
    ("headings", "cells", "warning"),
    [
        ("usual driver", "Bo", "no column 'preference cost' says what another driver costs"),
        ("usual driver", "Nobody", "no column 'preference cost'"),
        (BOTH, "Bo,", "no column 'preference cost'"),
        ("preference cost", "5", "there is no column 'usual driver'"),
        (BOTH, "Di,5", "names no driver or vehicle of the fleet"),
    ],
)
def test_half_a_preference_changes_nothing_but_draws_a_warning(headings, cells, warning):
    with pytest.warns(dant.InputWarning, match=warning):
        day = stop(headings, cells)
    assert (day.preferred_types, day.preference_costs) == (None, None)
    assert list(day.attributes) == headings.split(",")


def test_empty_columns_draw_no_warning():
    assert stop(BOTH, ",").preferred_types is None


def test_a_usual_driver_may_have_the_day_off():
    with pytest.warns(dant.InputWarning, match="names 'Di', which the fleet lacks"):
        day = stop(BOTH, "Di,5\nb,52.2,5,Bo,5")
    assert day.preferred_types == (None, None, {1})


def test_a_usual_driver_without_a_cost_is_named():
    with pytest.warns(dant.InputWarning, match=r"empty at 1 stop with a usual driver.*\('a'\)"):
        day = stop(BOTH, "Ann,\nb,52.2,5,Bo,5")
    assert list(day.preference_costs) == [0, 0, 5]


def test_a_faulty_cost_is_located():
    with pytest.warns(dant.InputWarning) as caught:
        assert stop(BOTH, "Ann,high").preferred_types is None
    assert "column 'preference cost'" in str(caught[0].message)
    with pytest.raises(dant.InputError, match=r"3.*column 'preference cost'"):
        stop(BOTH, "Ann,-5")
