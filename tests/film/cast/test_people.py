"""Choosing a person, and who is who in a crowd."""

import re
import tomllib

import numpy as np
import pytest

import cinema
from cinema.film.reel import Reel
from cinema.picture.style import resolve_style, rgb
from cinema.rig.people.appearance import Appearance
from cinema.rig.people.form import parse_person
from tests.support import film_of, maneuver_tapes, pixels, points, simulate, straight, tape_of

RIDE = straight(seconds=1)
STAND = simulate(pedestrian={"commands": ["wait 1"]})
GROUP = maneuver_tapes(
    motion="captured", duration=1, group={"count": 40, "course": [[0, 0], [60, 0]]}
)
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def actors(film):
    return list(Reel(film).stage.actors.values())


def people(film):
    return [actor.rig.people[0] for actor in actors(film)]


def several(tapes, seed=0, **rider):
    return cinema.Film(rider=[{"tape": tape, **rider} for tape in tapes], seed=seed)


def table(folder, count, gap):
    rows = [f"{n},{t / 5},{t},{gap * n}" for n in range(count) for t in range(6)]
    (folder / "a.csv").write_text("\n".join(["id,time,x,y", *rows]))
    return folder / "a.csv"


def riding(vehicle):
    return tape_of(1, settings={"vehicle": vehicle}, speed=5.0, roll=0.0, steer=0.0)


def test_a_lone_rider_and_runs_to_compare_are_the_usual_man(tmp_path):
    man = Appearance("man", "average", "short", "kit", "cycling")
    assert people(film_of(RIDE, seed=5)) == [man]
    assert people(several([RIDE] * 3, seed=5)) == [man] * 3
    assert people(film_of(table(tmp_path, 3, gap=0), seed=5)) == [man] * 3


def test_traffic_wears_street_clothes_and_a_group_its_kit(tmp_path):
    traffic, group = people(film_of(table(tmp_path, 12, gap=2))), people(several(GROUP))
    assert len(set(traffic)) == 12
    assert "kit" not in {person.clothes for person in traffic}
    assert {person.helmet for person in traffic} == {"cycling", "none"}
    assert {(person.clothes, person.helmet) for person in group} == {("kit", "cycling")}
    assert {person.kind for person in group} == {"man", "woman"}


def test_a_crowd_of_any_size_has_few_builds():
    assert len({actor.rig.build for actor in actors(several(GROUP))}) <= 8
    assert len({actor.rig.build for actor in actors(several([STAND] * 60))}) <= 12


def test_a_seed_changes_who_is_who_and_nothing_else_does():
    first, again, other = (people(several([STAND] * 12, seed)) for seed in (1, 1, 2))
    assert first == again != other
    assert set(first) == set(other)
    assert people(several([STAND] * 5, 1)) == first[:5]


def test_what_is_chosen_holds_in_a_crowd_and_the_rest_varies():
    women = people(several([STAND] * 10, person={"kind": "woman", "helmet": True}))
    assert {(person.kind, person.helmet) for person in women} == {("woman", "cycling")}
    assert len({person.clothes for person in women}) > 2
    assert {person.kind for person in people(several([STAND] * 4, person="child"))} == {
        "boy",
        "girl",
    }
    assert all(person.is_child for person in people(several([STAND] * 4, height=1.2)))
    assert not any(person.is_child for person in people(several([STAND] * 24, height=1.8)))


def test_fingers_match_the_skin_and_no_child_is_gray():
    style, skins = resolve_style("color"), set()
    for actor in actors(several([STAND] * 14, person="child")):
        outfit = actor.outfit(style, {})
        fills = dict(zip(outfit.drawings.pack().materials, outfit.palette["fill"], strict=True))
        assert fills["skin"] == fills["fingers"]
        assert tuple(int(fills["hair"]).to_bytes(4, "little")[:3]) != rgb("#a9a9a6")
        skins.add(fills["skin"])
    assert len(skins) > 3


def test_a_vehicle_dresses_its_rider_unless_the_user_does(tmp_path):
    def dress(film):
        return {(person.clothes, person.helmet) for person in people(film)}

    motorcycle = riding("motorcycle")
    assert dress(film_of(motorcycle, {"person": "woman"})) == {("leathers", "full")}
    assert dress(film_of(table(tmp_path, 6, 2), {"vehicle": "motorcycle"})) == {
        ("leathers", "full")
    }
    chosen = {"clothes": "suit", "helmet": False}
    assert dress(film_of(motorcycle, {"person": chosen})) == {("suit", "none")}


def test_heights():
    def head(**rider):
        return -film_of(STAND, rider).track()["rider.head.z"][0]

    man = head()
    assert head(person="woman") / man == pytest.approx(0.95, abs=0.01)
    assert head(person="child") / man == pytest.approx(1.3 / 1.75, abs=0.02)
    assert head(person="child", height=1.75) == pytest.approx(man)


@pytest.mark.parametrize("person", ["woman", "child"])
@pytest.mark.parametrize(
    "settings", [{}, {"bicycle": "child"}, {"bicycle": "benchmark"}, {"vehicle": "scooter"}]
)
def test_anyone_reaches_the_grips_of_any_vehicle(settings, person):
    tape = tape_of(1, settings=settings, speed=4.0, roll=0.0, steer=0.0)
    film = film_of(tape, {"person": person})
    track = film.track()
    for side in ("left", "right"):
        gap = points(track, f"rider.{side}_hand") - points(track, f"rider.{side}_grip")
        assert np.abs(gap).max() < 1e-3
    assert actors(film)[0].rig.scale <= actors(film_of(tape))[0].rig.scale


@pytest.mark.parametrize("person", ["girl", {"kind": "woman", "hair": "bob", "helmet": False}])
def test_a_person_and_a_seed_survive_saving(tmp_path, person):
    film = film_of("straight", {"person": person}, seed=7, size="160x90")
    film.save(tmp_path / "a.toml")
    saved = tomllib.loads((tmp_path / "a.toml").read_text())
    assert (saved["rider"][0]["person"], saved["seed"]) == (person, 7)
    picture = pixels(cinema.read_film(tmp_path / "a.toml"))
    np.testing.assert_array_equal(picture, pixels(film))
    assert np.any(picture != pixels(film_of("straight", size="160x90")))


def test_the_flag_is_a_name_or_a_table():
    assert parse_person("boy") == "boy"
    assert parse_person("woman, hair=bob,helmet=false") == {
        "kind": "woman",
        "hair": "bob",
        "helmet": False,
    }
    with pytest.raises(cinema.InputError, match='"heavy" has no key'):
        parse_person("woman,heavy")


@pytest.mark.parametrize(
    ("person", "message"),
    [
        ("women", 'person: there is no kind of person named "women". Did you mean "woman"?'),
        ({"hair": "pony"}, 'person.hair: there is no kind of hair named "pony"'),
        ({"cloths": "coat"}, 'Did you mean "clothes"?'),
        ({"helmet": 1}, "person.helmet: 1 will not do"),
    ],
)
def test_a_wrong_person_is_explained(person, message):
    with pytest.raises(cinema.InputError, match=re.escape(message)):
        film_of(RIDE, {"person": person})
