import pytest

from pepweave.errors import InputError
from pepweave.plan.config.loading import load_config
from pepweave.plan.config.source import as_typed

TEXT = "datasets:\n  données: {path: a.tsv}\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_config_loads_however_it_was_saved(tmp_path, encoding, line_end):
    (tmp_path / "c.yaml").write_text(TEXT, encoding=encoding, newline=line_end)
    assert load_config(tmp_path / "c.yaml") == {"datasets": {"données": {"path": "a.tsv"}}}


@pytest.mark.parametrize(
    ("text", "expected"),
    [("a:\n\tb: 1\n", "line 2: this is not valid YAML"), ("just words\n", "has no keys"), ("a: &x [*x]\n", "aliases")],
)
def test_broken_configs_get_a_clear_error(tmp_path, text, expected):
    (tmp_path / "c.yaml").write_text(text)
    with pytest.raises(InputError, match=expected):
        as_typed(load_config(tmp_path / "c.yaml"), [tmp_path / "c.yaml"])


@pytest.mark.parametrize("slip", ["path:a.tsv", "path = a.tsv"])
def test_a_key_without_colon_and_space_is_found_on_its_own_line(tmp_path, slip):
    (tmp_path / "c.yaml").write_text(f"datasets:\n  d:\n    {slip}\n    samples: s.tsv\n")
    with pytest.raises(InputError, match=r"c\.yaml, line 3: .*`path: value`"):
        load_config(tmp_path / "c.yaml")
