"""Slips in a sheet that would give wrong numbers if they passed unnoticed."""

import pytest

from pepweave.errors import InputError
from pepweave.io.sheets.sheet import read_sheet
from pepweave.plan.samples import Selection, check_independent

BRIDGED = {"normalization": [{"method": "reference_channel", "references": []}], "subset": {}}
PLAIN = {"normalization": [{"method": "median"}], "subset": {}}


@pytest.fixture
def samples(tmp_path):
    def samples(text):
        (tmp_path / "s.csv").write_text(text.replace(" ", "\n") + "\n")
        return read_sheet(tmp_path / "s.csv").samples

    return samples


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("a,r1,126,A,x b,r1,127,,x", "line 3: this row has no `plex`"),
        ("a,r1,126,A1,x b,r1,127,A2,x", 'line 3: run "r1" is in the plex "A2" here'),
        ("a,r1,126,A,x b,r2,126,A,x", 'line 3: channel "126" of the plex "A" holds "b" here'),
        ("a,r1,126,A,x a,r2,126,B,y", 'line 3: sample "a" has another `condition`'),
    ],
)
def test_plexes_that_contradict_themselves_are_refused(samples, rows, expected):
    with pytest.raises(InputError, match=expected):
        samples("sample,run,channel,plex,condition " + rows)


def test_fractions_do_not_hide_technical_replicates_with_their_own_names(samples):
    table = samples("sample,run,fraction,technical_replicate a1,r1,1,1 a1,r2,2,1 a2,r3,1,2 a2,r4,2,2")
    with pytest.raises(InputError, match="count as biological"):
        check_independent(table, None)


def test_a_mistyped_reference_mark_is_refused(samples):
    with pytest.raises(InputError, match='holds "ture"'):
        Selection.of(samples("sample,channel,reference p,126,true a,127,false q,131,ture"), PLAIN)


def test_a_users_column_specimen_merges_nothing(samples):
    table = samples("sample,channel,plex,specimen pool,126,A,plasma a,127,A,plasma b,128,A,plasma")
    assert Selection.of(table, BRIDGED).samples["sample"].tolist() == ["a", "b"]


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("sample,fraction a1,1 a2,2", "fraction"),
        ("Run,Channel,Condition,BioReplicate r,126,x,m1 r,127,x,m1 r,128,y,m2", "replicate"),
    ],
)
def test_samples_that_look_like_repeats_are_warned_of_unless_modelled(samples, text, column):
    selection = Selection.of(samples(text), PLAIN)
    (warning,) = selection.messages(PLAIN, [])
    assert f"`{column}`" in warning.text
    assert not list(selection.messages(PLAIN, [column]))
