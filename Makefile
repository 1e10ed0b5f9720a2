ON_WINDOWS := $(filter Windows_NT,$(OS))
PYTHON ?= $(if $(ON_WINDOWS),python,python3)
BIN := .venv/$(if $(ON_WINDOWS),Scripts,bin)
READY := .venv/.ready

.PHONY: film test lint wheel bench gallery junction

film: $(READY)
	"$(BIN)/cinema" render slalom

test: $(READY)
	"$(BIN)/pytest" -n auto

lint: $(READY)
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	"$(BIN)/lint-imports"

wheel: $(READY)
	"$(BIN)/python" .ci/check_wheel.py

bench: $(READY)
	"$(BIN)/python" -m benchmarks

gallery: $(READY)
	"$(BIN)/python" docs/gallery.py

# This needs SUMO, as from `pip install eclipse-sumo`.
junction:
	cd dynamics/junction && netconvert -c town.netccfg && sumo -c junction.sumocfg

$(READY): pyproject.toml
	@$(PYTHON) -c "import sys; sys.version_info >= (3, 11) or sys.exit('$(PYTHON) is older than 3.11. Name a newer one, as in: make PYTHON=python3.13')"
	$(PYTHON) -m venv .venv
	"$(BIN)/python" -m pip install --quiet --disable-pip-version-check --editable ".[dev,preview,cluster,matlab,parquet,ros]"
	@"$(BIN)/python" -c "open('$@', 'w').close()"
