"""Every form in which data may come gives the tables that the file gives."""

import re

import anndata
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import pepweave
from pepweave import InputError
from pepweave.io.readers.dispatch import read_export
from pepweave.io.readers.export import ReadOptions
from pepweave.io.tables.frames import NamedFrame
from pepweave.plan.plan import make_plan
from pepweave.simulate.examples import wide_table
from pepweave.simulate.label_free import simulate_study
from tests.io.readers.formats.examples import EXAMPLES, write

STUDY = simulate_study(np.random.default_rng(0), proteins=40).matrix
WIDE, SHEET, NAMES = wide_table(STUDY), STUDY.samples[["sample", "condition"]], STUDY.sample_names
NAMING = ["feature", "protein", "gene"]
VALUES = WIDE[NAMES].to_numpy(float, na_value=np.nan)
LONG = WIDE.melt(NAMING, var_name="sample", value_name="intensity")
BARE = WIDE.set_index("feature")[NAMES].rename_axis(None)


def saved(folder, table=WIDE, sheet=SHEET):
    table.to_csv(folder / "table.tsv", sep="\t", index=False)
    sheet.to_csv(folder / "sheet.tsv", sep="\t", index=False)
    return folder / "table.tsv", folder / "sheet.tsv"


def annotated(cells, **layers):
    obs, var = (table.astype(object).set_index(table.columns[0]) for table in (SHEET, WIDE[NAMING]))
    obs.index, var.index = (pd.Index(each.index.tolist(), dtype=object) for each in (obs, var))
    return anndata.AnnData(cells, obs=obs, var=var, layers=layers)


def assert_same_tables(found, expected):
    for name in set(expected.tables) - {"messages", "filtered"}:  # those two tell how it was read
        pd.testing.assert_frame_equal(found.tables[name], expected.tables[name], rtol=1e-9, obj=name)


@pytest.fixture(scope="module")
def from_file(tmp_path_factory):
    return pepweave.prepare(*saved(tmp_path_factory.mktemp("study")))


FORMS = {
    "wide": lambda: pepweave.read(WIDE, SHEET),
    "long": lambda: pepweave.read(LONG, SHEET),
    "halves": lambda: pepweave.read([WIDE[NAMING + NAMES[:4]], WIDE[NAMING + NAMES[4:]]], SHEET),
    "index": lambda: pepweave.read(WIDE.set_index("feature"), SHEET.set_index("sample")),
    "multi-index": lambda: pepweave.read(WIDE.set_index(NAMING), SHEET.set_index("sample", drop=False)),
    "unnamed index": lambda: pepweave.read(*(t.set_index(t.columns[0]).rename_axis(None) for t in (WIDE, SHEET))),
    "nullable": lambda: pepweave.read(WIDE.convert_dtypes(), SHEET.astype("category")),
    "text": lambda: pepweave.read(WIDE.astype("str"), SHEET),
    "to_frame": lambda: pepweave.read(pepweave.read(WIDE, SHEET).to_frame(), SHEET, scale="log2"),
    "named columns": lambda: pepweave.read(
        WIDE.rename(columns={"feature": "f", "protein": "p", "gene": "g"}),
        SHEET,
        columns={"feature": "f", "protein": "p", "gene": "g"},
    ),
    "dense": lambda: pepweave.read(annotated(VALUES.T)),
    "sparse": lambda: pepweave.read(annotated(sparse.csr_matrix(np.nan_to_num(VALUES.T)))),
    "layer": lambda: pepweave.read(annotated(np.ones_like(VALUES.T), raw=VALUES.T), layer="raw"),
    "log2": lambda: pepweave.read(annotated(np.log2(VALUES.T)), scale="log2"),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_tables_of_the_file(from_file, form):
    assert_same_tables(pepweave.prepare(FORMS[form]()), from_file)


@pytest.mark.parametrize("example", EXAMPLES.values(), ids=EXAMPLES)
def test_an_engines_table_that_pandas_loaded_is_read_as_its_file(tmp_path, example):
    path = write(tmp_path, example.text)
    frame = pd.read_csv(path, sep="\t", keep_default_na=False, na_values=[""], dtype={"feature": str})
    expected, found = (read_export(each, ReadOptions()) for each in (path, NamedFrame.of(frame, path.name)))
    assert found.format == expected.format and found.removals == expected.removals
    np.testing.assert_allclose(found.values, expected.values, rtol=1e-12)
    pd.testing.assert_frame_equal(found.features, expected.features)
    pd.testing.assert_frame_equal(found.columns, expected.columns)


def test_an_engines_columns_are_matched_to_the_sheet(tmp_path):
    own = {"feature": "Sequence", "protein": "Proteins"} | {name: f"Intensity {name}" for name in NAMES}
    peptides = WIDE.drop(columns="gene").rename(columns=own).assign(Reverse=["+", *[None] * (len(WIDE) - 1)])
    peptides["Sequence"] = [str(row).translate(str.maketrans("0123456789", "ACDEFGHILM")) + "K" for row in WIDE.index]
    expected = pepweave.prepare(*saved(tmp_path, peptides))
    assert len(expected.steps["read"].features) == len(WIDE) - 1
    for frame in (peptides, peptides.set_index("Sequence")):
        assert_same_tables(pepweave.prepare(frame, SHEET), expected)


def test_each_row_of_a_table_of_numbers_alone_is_a_protein():
    features = pepweave.read(BARE, SHEET).matrix.features
    assert features["protein"].tolist() == features["feature"].tolist() == BARE.index.tolist()


@pytest.mark.parametrize("names", [["007", "7", "NA", "nan", "1e3", "None", "a b", "é"], list(range(8))])
def test_sample_names_stay_as_they_are(tmp_path, from_file, names):
    table, sheet = WIDE.set_axis(NAMING + names, axis=1), SHEET.assign(sample=names)
    long = table.melt(NAMING, var_name="sample", value_name="intensity")
    for result in (pepweave.prepare(*each) for each in (saved(tmp_path, table, sheet), (table, sheet), (long, sheet))):
        assert (
            list(result.tables["abundances"])[3:] == result.tables["samples"]["sample"].tolist() == [*map(str, names)]
        )
        pd.testing.assert_frame_equal(result.tables["differential"], from_file.tables["differential"])
    assert pepweave.read(result.to_anndata()).matrix.sample_names == [*map(str, names)]


@pytest.mark.parametrize("levels", [(0, 1), (0.0, 1.0), (0.5, 2.5), (False, True), tuple(np.float64([0, 10]))])
def test_a_level_is_named_as_the_frame_has_it(from_file, levels):
    contrasts = {"treated_vs_control": {"denominator": levels[0], "numerator": levels[1]}}
    result = pepweave.prepare(WIDE, SHEET.assign(condition=np.repeat(levels, 4)), contrasts=contrasts)
    pd.testing.assert_frame_equal(result.tables["differential"], from_file.tables["differential"])


@pytest.mark.parametrize("kind", [tuple, set, np.array, pd.Series, pd.Index, lambda names: dict.fromkeys(names).keys()])
def test_any_collection_serves_as_a_list(kind):
    assert pepweave.prepare(WIDE, SHEET, subset={"sample": kind(NAMES[1:])}).steps["filtered"].sample_names == NAMES[1:]


def test_what_the_user_gave_is_not_changed():
    frames = [WIDE.copy(), LONG.copy(), BARE.copy(), SHEET.set_index("sample").rename_axis(None)]
    before, data = [frame.copy() for frame in frames], annotated(VALUES.T.copy())
    contrasts = {"c": {"numerator": "treated", "denominator": "control"}}
    for table in frames[:-1]:
        pepweave.analyze(table, frames[-1], contrasts=contrasts, imputation="min")
    pepweave.analyze(data, imputation="min")
    for frame, original in zip(frames, before, strict=True):
        pd.testing.assert_frame_equal(frame, original)
    np.testing.assert_array_equal(data.X, VALUES.T)
    assert list(data.obs) == ["condition"] and contrasts == {"c": {"numerator": "treated", "denominator": "control"}}


@pytest.mark.parametrize(
    ("keys", "place"),
    [
        ({"desing": "~ condition"}, "desing"),
        ({"design": "~ conditon"}, "design"),
        ({"alpha": 5}, "alpha"),
        ({"normalization": "medain"}, "normalization"),
        ({"type": "timecourse"}, "time"),
        ({"truth": "absent.tsv"}, "truth"),
        ({"contrasts": {"c": {"numerator": "treatd", "denominator": "control"}}}, "contrasts.c"),
    ],
)
def test_a_wrong_key_gets_the_workflows_message(tmp_path, keys, place):
    table, sheet = map(str, saved(tmp_path))
    with pytest.raises(InputError) as planned:
        make_plan({"datasets": {"d": {"path": table, "samples": sheet}}, "analyses": {"a": keys}})
    with pytest.raises(InputError) as called:
        pepweave.analyze(WIDE, SHEET, **keys)
    assert str(called.value) == f"pepweave.analyze, {place}: {planned.value.problem}"


@pytest.mark.parametrize(
    ("table", "sheet"),
    [
        (WIDE, SHEET.replace({NAMES[0]: "contrl_1"})),
        (WIDE, SHEET.rename(columns={"sample": "what"})),
        (WIDE.assign(**{NAMES[0]: ["1", "2", "twelve", *["4"] * (len(WIDE) - 3)]}), SHEET),
        (WIDE.assign(**np.log2(BARE).reset_index(drop=True)), SHEET),
        (WIDE.head(0), SHEET),
    ],
    ids=["absent sample", "no names", "a word", "logarithms", "no rows"],
)
def test_bad_data_get_the_message_that_their_file_gets(tmp_path, table, sheet):
    files = saved(tmp_path, table, sheet)
    with pytest.raises(InputError) as of_files:
        pepweave.analyze(*files)
    with pytest.raises(InputError) as of_frames:
        pepweave.analyze(table, sheet)
    problem = of_files.value.problem.replace(str(files[0]), "the DataFrame").replace(str(files[1]), "the sample sheet")
    assert of_frames.value.problem == problem


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: pepweave.read(WIDE), "a sample sheet is needed"),
        (lambda: pepweave.read(VALUES, SHEET), "`ndarray` cannot be read"),
        (lambda: pepweave.read(BARE.T, SHEET), "Give `frame.T`"),
        (lambda: pepweave.read(pd.concat({"intensity": BARE}, axis=1), SHEET), "several levels"),
        (lambda: pepweave.read("study.h5ad"), "anndata.read_h5ad"),
        (lambda: pepweave.read(WIDE, SHEET, layer="raw"), "only an AnnData has layers"),
        (lambda: pepweave.read(annotated(VALUES.T, raw=VALUES.T), layer="rw"), 'The closest is "raw"'),
        (lambda: pepweave.read(WIDE, SHEET, design="~ condition"), "Give it to `pepweave.analyze`"),
        (lambda: pepweave.read(pepweave.read(WIDE, SHEET)), "read already"),
        (lambda: pepweave.analyze(pepweave.read(WIDE, SHEET), scale="log2"), 'Give "scale" to `pepweave.read`'),
        (lambda: pepweave.analyze(WIDE, SHEET, truth=SHEET), "truth: this takes no DataFrame"),
        (lambda: pepweave.analyze(WIDE, SHEET, type="metaprotein", validation=WIDE), "a name of its own"),
    ],
)
def test_a_slip_in_the_call_names_its_remedy(call, words):
    with pytest.raises(InputError, match=re.escape(words)):
        call()
