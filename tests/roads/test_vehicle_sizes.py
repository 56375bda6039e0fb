"""Vehicles' kinds and sizes, as they are read from Python and from fleet tables."""

import pickle
import warnings

import dant
import pytest
from dant.formats.road_profiles import kind_in, kind_within
from dant.roads.profiles import Size
from dant.roads.size_limits import size_limits
from dant.tables import vocabulary
from routers import town
from samples import save

LOADED = town(2) | {"weight (kg)": [0, 10, 10]}


def read(fleet, **options):
    """The vehicle types, and all warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        instance = dant.read(LOADED, fleet=fleet, **options)
    return instance.fleet, "\n".join(str(warning.message) for warning in caught)


def van(heading, cell, **options):
    (vehicle,), said = read({"name": ["a"], "payload (kg)": [900], heading: [cell]}, **options)
    return vehicle, said


@pytest.mark.parametrize(
    ("size", "words"),
    [
        ({"height": 260}, "height in metres must be at most 6"),
        ({"weight": 3500}, "weight in tonnes must be at most 200"),
        ({"height": 0}, "at least 0.5"),
        ({"weight": "7.5"}, "must be a number"),
    ],
)
def test_a_size_that_no_vehicle_has_is_refused(size, words):
    with pytest.raises(dant.InputError, match=words):
        dant.VehicleType(**size)


def test_a_vehicle_pickled_without_sizes_has_none():
    old = dant.VehicleType(5)
    del old.__dict__["height"], old.__dict__["weight"]
    assert pickle.loads(pickle.dumps(old)) == dant.VehicleType(5) != dant.VehicleType(5, height=3)


def test_sizes_without_roads_draw_a_warning():
    fleet = [dant.VehicleType(50, name="tall", height=3)]
    assert "height and weight of 'tall' are ignored without `roads`" in read(fleet)[1]
    with pytest.warns(dant.InputWarning, match="'tall' are ignored"):
        dant.Instance([(0, 0), (1, 1)], fleet=fleet)
    assert "without --roads, the vehicles' sizes are ignored: 'GVW'" in van("GVW", 3.5)[1]


@pytest.mark.parametrize(
    ("heading", "cell", "size"),
    [
        ("height", "2,6", (2.6, None)),
        ("Vehicle height (cm)", 260, (2.6, None)),
        ("height_mm", "2600", (2.6, None)),
        ("HeightFt", 10, (3.048, None)),
        ("height in metres", 3, (3, None)),
        ("Height (in)", 100, (2.54, None)),
        ("Overall height", "12' 6\"", (3.81, None)),
        ("Hauteur", "2m60", (2.6, None)),
        ("Höhe [m]", "280 cm", (2.8, None)),
        ("height", "n/a", (None, None)),
        ("GVW", 7.5, (None, 7.5)),
        ("gross_weight_kg", 3500, (None, 3.5)),
        ("GVWR (lbs)", "10000", (None, 4.535924)),
        ("zul. Gesamtgewicht", "7490 kg", (None, 7.49)),
        ("Gesamtgewicht (kg)", "26.000", (None, 26)),
        ("MMA (t)", "3,500", (None, 3.5)),
        ("PTAC", "3t5", (None, 3.5)),
        ("vehicle weight (t)", 0, (None, None)),
    ],
)
def test_a_size_is_read_in_its_unit(router, heading, cell, size):
    vehicle, said = van(heading, cell, roads=router.url)
    assert (vehicle.height, vehicle.weight, vehicle.capacity) == (*size, 900)
    assert "column" not in said


@pytest.mark.parametrize("size", ["height", "weight"])
def test_every_heading_of_a_size_is_read_as_that(size):
    for heading in vocabulary.spellings("fleet", f"vehicle {size}"):
        vehicle, _ = van(heading, 3)
        assert (heading, getattr(vehicle, size), vehicle.capacity) == (heading, 3, 900)


@pytest.mark.parametrize("heading", ["weight", "max weight", "Gewicht (kg)", "peso máximo"])
def test_a_plain_weight_is_a_capacity(heading):
    (vehicle,), said = read({"name": ["a"], heading: [90]})
    assert (vehicle.capacity, vehicle.weight, said) == (90, None, "")


@pytest.mark.parametrize(
    ("heading", "cell", "unit", "size"), [("GVW", 3500, "kg", 3.5), ("height", 270, "cm", 2.7)]
)
def test_a_guessed_unit_draws_a_warning_until_it_is_given(router, heading, cell, unit, size):
    role = f"fleet vehicle {'weight' if unit == 'kg' else 'height'} ({unit})"
    guessed, said = van(heading, cell, roads=router.url)
    assert f'is read as {unit}; settle it with --column "{role}={heading}"' in said
    settled, said = van(heading, cell, roads=router.url, column={role: heading})
    assert (settled, settled.height or settled.weight, "column" in said) == (guessed, size, False)


def test_an_implausible_size_is_left_out_unless_its_column_is_named(router):
    vehicle, said = van("height (m)", 260, roads=router.url)
    assert vehicle.height is None and "the size is left out, as '260' is read as 260 m" in said
    with pytest.raises(dant.InputError, match=r"row 1.*'height \(m\)'.*is read as 260 m"):
        van("height (m)", 260, roads=router.url, column="fleet vehicle height=height (m)")
    assert van("height (m)", 260)[0].height is None


def test_a_height_that_may_be_the_cargo_spaces_draws_a_warning(router):
    fleet = {"payload": [90], "width": [1.7], "height": [1.9]}
    (vehicle,), said = read(fleet, roads=router.url)
    assert vehicle.height is None and "may be that of their cargo space" in said
    assert "may be that of their cargo space" in van("Höhe", 1.4, roads=router.url)[1]
    assert "cargo space" not in van("vehicle height", 1.4, roads=router.url)[1]
    for heading in "cargo height", "Height (inside)":
        vehicle, said = van(heading, 1.9, roads=router.url)
        assert vehicle.height is None and "not understood" in said


def test_a_gross_weight_below_the_payload_draws_a_warning(router):
    assert "no more than the capacity of 'a'" in van("vehicle weight", 0.8, roads=router.url)[1]


@pytest.mark.parametrize(
    ("kind", "texts"),
    [
        ("car", ["car", "driving-car", "motor bike", "PKW"]),
        ("van", ["Van2", "Lieferwagen", "fourgon", "furgoneta", "bestelbus", "carrinha"]),
        ("lorry", ["driving-hgv", "20 foot truck", "LKW", "poids lourd", "autocarro"]),
        ("bicycle", ["cycling-regular", "E-Bike (van 2)", "fiets"]),
        ("cargo bike", ["cargo_bike", "Lastenrad", "vélo cargo", "bici da carico", "bakfiets"]),
        (None, ["boat", "caravan", "cargo"]),
    ],
)
def test_words_name_a_kind_of_vehicle(kind, texts):
    assert {kind_in(text) for text in texts} == {kind}


@pytest.mark.parametrize("name", ["Jan van Dijk", "Els van der Berg", "Pick-up truck 2"])
def test_a_surname_is_no_van_and_a_pick_up_no_lorry(name):
    assert kind_within("car", name) == "car"


def test_sizes_between_the_same_limits_count_as_one():
    tags = {"maxheight": "9'6\"", "maxheight:forward": "3,5 m", "maxweight": "7500 kg", "hgv": "no"}
    listed = "".join(f'<tag k="{k}" v="{v.replace(chr(34), "&quot;")}"/>' for k, v in tags.items())
    limits = size_limits(save("a.osm", f'<osm version="0.6"><way id="1">{listed}</way></osm>'))
    assert limits == ([2.8956, 3.5], [3.5, 7.5])
    sizes = (2, 2), (2.89, 3.5), (2.9, 3.5), (3.5, 3.5), (3.5, 3.6), (3.5, 7.5), (3.6, 8), (4, 40)
    found = [limits.rounded_up(Size(*size)) for size in sizes]
    assert [found.index(size) for size in found] == [0, 0, 2, 2, 4, 4, 6, 6]
