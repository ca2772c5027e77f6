PYTHON ?= python3

.PHONY: run test docs

run: .venv/installed
	.venv/bin/racetrack play --or-demo

test: .venv-test/installed
	.venv-test/bin/python -m pytest

docs: .venv-docs/installed
	.venv-docs/bin/python -m tools.manual

.venv/installed: EXTRAS =
.venv-test/installed: EXTRAS = [test]
.venv-docs/installed: EXTRAS = [docs]
.venv/installed .venv-test/installed .venv-docs/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Racetrack needs Python 3.11 or newer: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(@D)
	@echo "Installing into $(@D); this takes a minute, once."
	@# An earlier release installed itself as `racetrack`, and owns the same files.
	@if [ -e $(@D)/lib/python*/site-packages/racetrack-0.1.0.dist-info ]; then $(@D)/bin/python -m pip uninstall --quiet --yes racetrack; fi
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check --editable ".$(EXTRAS)"
	touch $@
