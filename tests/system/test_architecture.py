"""The build holds each folder to the headers that it links, and links to the layers below."""
import subprocess

import pytest

from harness import ROOT

LINKS = {"open": "", "hidden": "", "apart": "", "user": "PRIVATE hydrant::middle",
         "middle": "PUBLIC hydrant::open PRIVATE hydrant::hidden"}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    root = tmp_path_factory.mktemp("project")
    for name, links in LINKS.items():
        (root / name).mkdir()
        (root / name / "CMakeLists.txt").write_text(f"hydrant_library({name} {links})")
        (root / name / "part.hpp").touch()
        (root / name / "part.cpp").touch()
    (root / "CMakeLists.txt").write_text(f"""cmake_minimum_required(VERSION 3.25)
        project(folders CXX)
        include("{ROOT}/cmake/targets.cmake")
        include("{ROOT}/cmake/includes.cmake")
        hydrant_add_folders_of(.)
        hydrant_check_includes()""")
    subprocess.run(["cmake", "-G", "Ninja", "-S", root, "-B", root / "build"], check=True)
    return root


@pytest.mark.parametrize("header, is_allowed", [
    ('"user/part.hpp"', True), ('"middle/part.hpp"', True), ('"open/part.hpp"', True),
    ("<sys/types.h>", True), ('"hidden/part.hpp"', False), ('"apart/part.hpp"', False),
    ("<apart/part.hpp>", False), ('"../apart/part.hpp"', False)])
def test_an_include_needs_a_link(project, header, is_allowed):
    (project / "user/part.hpp").write_text(f"#include {header}\n")
    done = subprocess.run(["cmake", "--build", project / "build"], capture_output=True, text=True)
    assert (done.returncode == 0) == is_allowed, done.stdout
    assert is_allowed or f"user/part.hpp: error: it includes {header[1:-1]}" in done.stdout


@pytest.mark.parametrize("user, used, is_allowed", [
    ("top", "left", True), ("top", "bottom", True), ("left", "bottom", True),
    ("left/inner", "left", True), ("left", "top", False), ("left", "right", False),
    ("bottom", "left/inner", False)])
def test_a_link_runs_only_downward(tmp_path, user, used, is_allowed):
    for folder in ("top", "left", "left/inner", "right", "bottom"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "part.cpp").touch()
        links = f"PRIVATE hydrant::{used.split('/')[-1]}" if folder == user else ""
        (tmp_path / folder / "CMakeLists.txt").write_text(
            f"hydrant_library({folder.split('/')[-1]} {links})\nhydrant_add_folders_of(.)")
    (tmp_path / "CMakeLists.txt").write_text(f"""cmake_minimum_required(VERSION 3.25)
        project(layers CXX)
        include("{ROOT}/cmake/targets.cmake")
        include("{ROOT}/cmake/includes.cmake")
        hydrant_add_folders_of(.)
        hydrant_check_layers(top "left right" bottom)""")
    done = subprocess.run(["cmake", "-G", "Ninja", "-S", tmp_path, "-B", tmp_path / "build"],
                          capture_output=True, text=True)
    assert (done.returncode == 0) == is_allowed, done.stderr
    assert is_allowed or f"{used.split('/')[0]}/ is not below {user}/" in done.stderr
