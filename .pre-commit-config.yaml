# `pre-commit install` once. The hooks use the tools of `make test`, so that they agree with CI.
repos:
  - repo: local
    hooks:
      - id: tools
        name: install the pinned tools
        entry: make --silent .venv/.develop
        language: system
        pass_filenames: false
      - id: ruff-check
        name: ruff check
        entry: .venv/bin/ruff check --fix --force-exclude
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format --force-exclude
        language: system
        types: [python]
      - id: mypy
        name: mypy
        entry: .venv/bin/mypy
        language: system
        files: ^scripts/.*\.py$
        pass_filenames: false
      - id: reference
        name: write the config reference and the rule graphs
        entry: make --silent reference
        language: system
        files: (resources/(schemas|presets)/|/plan\.py$|^config/examples/)
        pass_filenames: false
