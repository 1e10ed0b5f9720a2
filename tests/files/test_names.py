import unicodedata
from dataclasses import replace
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

import cinema
from cinema.batch.names import film_names
from cinema.files.names import folded, free_name
from cinema.output.tables import write_tapes

seeded = settings(derandomize=True, deadline=None, database=None)
numbered = st.lists(st.integers(2, 5), max_size=2).map(lambda ns: "".join(f"-{n}" for n in ns))
spellings = st.sampled_from(["a", "A", "\u00e9", "\u00c9", "e\u0301"])
names = st.builds(str.__add__, spellings, numbered)


def as_a_mac_compares(name):
    return unicodedata.normalize("NFD", name).lower()


@seeded
@given(st.sets(numbered.map("a".__add__)), st.integers(2, 5), st.booleans())
def test_a_name_gets_the_first_number_that_is_free(taken, number, counts_up):
    endings = [f"-{number + n}" if counts_up else f"-{number}" * (n + 1) for n in range(9)]
    free = [name for ending in ["", *endings] if (name := f"a{ending}") not in taken]
    assert free_name("a", taken.__contains__, number=number, counts_up=counts_up) == free[0]


@seeded
@given(names, names)
def test_names_fold_alike_if_they_differ_only_in_case_and_composition(one, other):
    assert (folded(one) == folded(other)) == (as_a_mac_compares(one) == as_a_mac_compares(other))


@seeded
@given(st.lists(names, max_size=12))
def test_films_differ_on_any_disk_and_the_first_of_a_name_keeps_it(stems):
    films = film_names([(Path(f"{stem}.csv"), ()) for stem in stems])
    wanted, got = ([as_a_mac_compares(name) for name in group] for group in (stems, films))
    assert len(set(got)) == len(stems)
    assert all(got[wanted.index(name)] == name for name in wanted)


def test_tapes_that_clash_are_numbered_by_their_place(tmp_path):
    tape = cinema.read_tape("straight")
    syllable, its_letters = "\uac00", "\u1100\u1161"
    clashing = ["a", "a-3", "A", "a", syllable, its_letters]
    write_tapes([replace(tape, name=name) for name in clashing], tmp_path)
    written = {unicodedata.normalize("NFC", file.stem) for file in tmp_path.iterdir()}
    assert written == {"a", "a-3", "A-3-3", "a-4", syllable, f"{syllable}-6"}
