"""scripts/skips, on the reports that the test runners really write."""
import subprocess
import sys

import pytest

from harness import ROOT

REASONS = pytest.mark.parametrize("reason, status", [
    ("needs tshark", 1), ("needs the captures: set HYDRANT_SHARED", 0),
    ("needs the right to make network namespaces", 0)])


def check_verdict(report, reason, status):
    done = subprocess.run([ROOT / "scripts/skips", report], capture_output=True, text=True)
    assert done.returncode == status, done.stdout + done.stderr
    assert done.stdout.splitlines()[0].endswith(f": {reason}")


@REASONS
def test_a_skip_of_pytest_needs_a_good_reason(tmp_path, reason, status):
    (tmp_path / "test_it.py").write_text(f"import pytest\ndef test_it(): pytest.skip({reason!r})")
    subprocess.run([sys.executable, "-m", "pytest", "--junitxml=report.xml"], cwd=tmp_path,
                   check=True)
    check_verdict(tmp_path / "report.xml", reason, status)


@REASONS
def test_a_skip_under_ctest_needs_a_good_reason(tmp_path, reason, status):
    (tmp_path / "output").write_text(f"it_test.cpp:7: Skipped\n{reason}\n[  SKIPPED ] It.Works\n")
    (tmp_path / "CTestTestfile.cmake").write_text(
        "add_test(It.Works cat output)\n"
        "set_tests_properties(It.Works PROPERTIES SKIP_REGULAR_EXPRESSION SKIPPED)\n")
    subprocess.run(["ctest", "--output-junit", "report.xml"], cwd=tmp_path, check=True)
    check_verdict(tmp_path / "report.xml", reason, status)


@REASONS
def test_a_skip_of_playwright_needs_a_good_reason(tmp_path, monkeypatch, reason, status):
    (tmp_path / "node_modules").symlink_to(ROOT / "web/node_modules")
    (tmp_path / "it.test.js").write_text(
        "const { test } = require('@playwright/test');"
        f"test('it', () => test.skip(1, {reason!r}))")
    monkeypatch.setenv("PLAYWRIGHT_JUNIT_OUTPUT_FILE", str(tmp_path / "report.xml"))
    subprocess.run(["node_modules/.bin/playwright", "test", "--reporter=junit"], cwd=tmp_path,
                   check=True)
    check_verdict(tmp_path / "report.xml", reason, status)
