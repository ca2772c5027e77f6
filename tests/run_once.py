"""`--once=FILE` leaves out the tests that the file lists, and adds those that pass.

CI runs the suite in several environments, each of which has something that the one before lacked.
"""

from pathlib import Path


class RunOnce:
    def __init__(self, path):
        self.path = Path(path)
        self.passed = set(self.path.read_text(encoding="utf-8").splitlines()) if self.path.exists() else set()

    def pytest_collection_modifyitems(self, config, items):
        config.hook.pytest_deselected(items=[item for item in items if item.nodeid in self.passed])
        items[:] = [item for item in items if item.nodeid not in self.passed]

    def pytest_runtest_logreport(self, report):
        if report.when == "call" and report.passed:
            self.passed.add(report.nodeid)

    def pytest_sessionfinish(self, session):
        is_worker = hasattr(session.config, "workerinput")  # their reports all reach the main process
        if not is_worker:
            self.path.write_text("\n".join(sorted(self.passed)), encoding="utf-8")
