import numpy as np
import pytest

from cinema.tape.columns.ids import MOST_RIDERS, rider_rows
from cinema.tape.columns.kinds import figure_of_rows
from tests.support import CASES
from tests.tape.columns.tables import bound, case, refusal_of, settings_of, sources, table_of

TRACKS = ("--column", "id=#2", "--column", "x=#3", "--column", "y=#4")


@pytest.mark.parametrize(
    ("figure", "types"),
    [
        ("rider", "bike DEFAULT_BIKETYPE bike_bicycle Cyclist Biker e-bike vehicle.bicycle"),
        ("pedestrian", "DEFAULT_PEDTYPE ped_pedestrian Person human.pedestrian.adult"),
        (None, "motorcycle MotorBike recycling_truck personal_car1 development_bus bicycle_rack"),
    ],
)
def test_kinds_are_whole_words(figure, types):
    for kind in types.split():
        assert figure_of_rows(table_of({"type": kind}), settings_of(), None) == figure, kind


def test_only_the_bicycle_among_sumos_names_is_taken_until_all_are_asked_for():
    table = case("sumo-names.xml")
    riders, (finding,) = rider_rows(table, settings_of())
    assert list(riders) == ["b0"]
    assert len(rider_rows(table, settings_of(*finding.cure.flags))[0]) == 5


def test_traffic_without_bicycles_and_too_many_riders_are_cured(tmp_path):
    cars = tmp_path / "cars.xml"
    cars.write_text((CASES / "sumo-names.xml").read_text().replace('"bike"', '"car"'))
    for table in (case(cars), table_of({"id": np.arange(2 * MOST_RIDERS + 2) // 2})):
        refusal = refusal_of(rider_rows, table, settings_of())
        assert rider_rows(table, settings_of(*refusal.flags))[0]


def test_a_setting_names_the_types_and_another_beats_them():
    table, rows = table_of({"mode": ["car", "ped"]}), np.array([1])
    flags = ("--column", "type=mode")
    assert figure_of_rows(table, settings_of(*flags), rows) == "pedestrian"
    assert figure_of_rows(table, settings_of(*flags, "--figure", "rider"), rows) == "rider"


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
