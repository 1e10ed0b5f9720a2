import numpy as np
import pytest

from cinema.tape.columns.ids import MOST_RIDERS, rider_rows
from cinema.tape.columns.kinds import kind_named
from cinema.tape.vehicles.choice import figure_of
from tests.support import CASES
from tests.tape.columns.tables import bound, case, refusal_of, settings_of, sources, table_of

TRACKS = ("--column", "id=#2", "--column", "x=#3", "--column", "y=#4")


@pytest.mark.parametrize(
    ("kind", "types"),
    [
        ("bicycle", "bike DEFAULT_BIKETYPE bike_bicycle Cyclist e-bike vehicle.bicycle vélo"),
        ("bicycle", "delivery_bike Radfahrer"),
        ("pedestrian", "DEFAULT_PEDTYPE ped_pedestrian Person human.pedestrian.adult"),
        ("motorcycle", "motorcycle MotorBike moped veh_motorbike motor-scooter Motorrad"),
        ("scooter", "e-scooter EScooter scooter"),
        ("cargo-bike", "cargo_bike CargoBike bakfiets Lastenrad"),
        ("car", "personal_car1 DEFAULT_VEHTYPE passenger taxi PKW TYPE_VEHICLE"),
        ("van", "delivery veh_van"),
        ("bus", "development_bus coach"),
        ("truck", "recycling_truck truck_bus trailer"),
        ("undrawn", "bicycle_rack tram rail_urban Straßenbahn"),
        (None, "cargo scar advantage business"),
    ],
)
def test_kinds_are_whole_words(kind, types):
    for text in types.split():
        assert kind_named(text) == kind, text


def test_a_tram_is_left_out_until_all_are_asked_for(tmp_path):
    text = (CASES / "sumo-names.xml").read_text().replace('"truck"', '"tram"')
    (tmp_path / "tram.xml").write_text(text)
    table = case(tmp_path / "tram.xml")
    riders, (finding,) = rider_rows(table, settings_of())
    assert list(riders) == ["b0", "personal_car1", "development_bus", "m0"]
    assert "1 of 5 (tram)" in finding.cause
    assert len(rider_rows(table, settings_of(*finding.cure.flags))[0]) == 5


def test_too_many_riders_are_cured():
    table = table_of({"id": np.arange(2 * MOST_RIDERS + 2) // 2})
    refusal = refusal_of(rider_rows, table, settings_of())
    assert rider_rows(table, settings_of(*refusal.flags))[0]


def test_a_setting_names_the_types_and_another_beats_them():
    table, flags = table_of({"mode": ["ped", "ped"]}), ("--column", "type=mode")
    assert figure_of(table, settings_of(*flags)) == "pedestrian"
    assert figure_of(table, settings_of(*flags, "--figure", "rider")) == "rider"


@pytest.mark.parametrize("time", [(), ("--column", "time=#1")])
def test_unnamed_ids_with_frames_at_a_rate(time):
    table, flags = case("unnamed-id.txt"), (*TRACKS, *time, "--rate", "15")
    riders, _ = rider_rows(table, settings_of(*flags))
    assert list(riders) == ["1", "2", "3"]
    assert bound(table, *flags)[0]["time"].values[riders["3"]] == pytest.approx(0.4 * np.arange(15))


def test_the_best_guess_for_bare_tracks_is_frame_id_x_y():
    table = case("unnamed-id.txt")
    flags = refusal_of(bound, table).flags
    assert sources(table, *flags) == {"time": "#1", "x": "#3", "y": "#4"}
    assert len(rider_rows(table, settings_of(*flags))[0]) == 3


@pytest.mark.parametrize("clock", ["frame", "time"])
def test_riders_keep_their_turns_at_a_rate(clock):
    frames = np.r_[0:20, 10:30]
    ticks = frames if clock == "frame" else frames / 7
    table = table_of({"track_id": np.arange(40) // 20, clock: ticks, "x": frames, "y": 0})
    flags = refusal_of(bound, table).flags if clock == "frame" else ("--rate", "25")
    assert bound(table, *flags)[0]["time"].values == pytest.approx(frames / 25)
