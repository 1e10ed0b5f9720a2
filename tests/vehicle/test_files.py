import math

import pytest

from cinema import InputError
from cinema.vehicle.files import read_bicycle
from tests.support import corpus

GOOD = "w = 1.1+/-0.002\nc = 0.07\nlam = 0.3\nrR = 0.34\nrF = 0.35\n"


@pytest.mark.parametrize(
    ("name", "wheelbase"), [("BrowserBenchmark.txt", 1.121), ("benchmark-pistarider.yml", 0.989)]
)
def test_measured_bicycles(name, wheelbase):
    assert read_bicycle(corpus(name)).wheelbase == wheelbase


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_words_degrees_and_decimal_commas(tmp_path, encoding):
    text = "Wheelbase: 1,1\r\ntrail: 0,07 # m\r\ncaster: 18\r\nrear_radius: .3\r\nfront_radius: .3"
    (tmp_path / "b.txt").write_bytes(text.encode(encoding))
    bicycle = read_bicycle(tmp_path / "b.txt")
    assert (bicycle.wheelbase, bicycle.trail) == (1.1, 0.07)
    assert bicycle.caster == pytest.approx(math.pi / 10)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GOOD.replace("0.3\n", "18\n"), "line 3: .*`lam` in radians"),
        (GOOD.replace("1.1", "1100"), "line 1: wheelbase is 1100.*meters"),
        (GOOD.replace("c = 0.07\n", ""), "does not give the trail"),
        (GOOD.replace("0.34", "0.7").replace("0.35", "0.7"), "radii, not diameters"),
        (GOOD.replace("0.07", "wide"), 'line 2: "wide" is not a number'),
        (GOOD + "gear_ration = 3", 'line 6: .*Did you mean "gear_ratio"'),
        (GOOD + "w = 1.2", "line 6: .*second time"),
    ],
)
def test_faults_are_named(tmp_path, text, message):
    (tmp_path / "b.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        read_bicycle(tmp_path / "b.txt")
