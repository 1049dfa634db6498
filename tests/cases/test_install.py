"""The installed files, used as from outside the repository."""
import os
import re
import shlex
import shutil
import subprocess

import pytest

from harness import tools

BUILD = tools.BIN.parent
# One installation serves all of these.
pytestmark = pytest.mark.serial

PROGRAM = """
#include <solidFoam/plugin.h>
#include <solidFoam/solidFoam.h>
#include <stdio.h>

int main(void)
{
    return printf("solidFoam %s\\n", solidFoamVersion()) < 0;
}
"""
PROJECT = """
cmake_minimum_required(VERSION 3.20)
project(user C)
find_package(solidFoam {version} REQUIRED)
add_executable(program program.c)
target_link_libraries(program PRIVATE solidFoam::solidFoam)
add_library(law MODULE arrudaBoyce.c)
target_link_libraries(law PRIVATE solidFoam::headers m)
"""


def run(folder, *command, status=0, **variables):
    """Returns what a command prints for a user who has set nothing of solidFoam's."""
    environment = {key: value for key, value in tools.solver_environment().items()
                   if not key.startswith("SOLIDFOAM")}
    done = subprocess.run(command, cwd=folder, env={**environment, **variables}, text=True,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, timeout=tools.TIME_LIMIT)
    assert done.returncode == status, done.stdout[-3000:]
    return done.stdout


def the_one(folder, pattern):
    path, = folder.glob(pattern)
    return path


def version():
    return tools.run_program("solidFoam", "-version").stdout


def copy_tutorial(prefix, name, folder):
    return shutil.copytree(prefix / "share/solidFoam/tutorials" / name, folder / "copy")


def run_tutorial(prefix, case, **options):
    return run(case.parent, case / "Allrun", PATH=f"{prefix}/bin:{os.environ['PATH']}", **options)


def complete(prefix, folder, *words):
    script = """source "$1"; shift
        read -r _ _ function _ < <(complete -p solidFoam)
        COMP_WORDS=(solidFoam "$@") COMP_CWORD=$#
        "$function" solidFoam "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
        echo "${COMPREPLY[@]}" """
    return run(folder, "bash", "-ec", script, "bash",
               prefix / "share/bash-completion/completions/solidFoam", *words).split()


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Moved after it is installed, so that nothing can depend on where that was."""
    folder = tmp_path_factory.mktemp("install")
    run(folder, "cmake", "--install", BUILD, "--prefix", folder / "first prefix",
        "--component", "solidFoam")
    return (folder / "first prefix").rename(folder / "my prefix")


def test_every_option_is_in_the_man_page_and_the_completion(prefix, tmp_path):
    usage = run(tmp_path, prefix / "bin/solidFoam", "-help")
    options = set(re.findall(r"^ {1,4}(-[\w-]+)", usage, re.M))
    assert {"-case", "-dry-run", "-help"} <= options
    page = (prefix / "share/man/man1/solidFoam.1").read_text().replace("\\-", "-")
    assert options <= set(re.findall(r"^\.TP\n\.BI? (-[\w-]+)", page, re.M))
    assert options <= set(complete(prefix, tmp_path, "-"))
    assert version().strip() in page


def test_completion_narrows_options_and_finds_regions(prefix, tmp_path):
    for folder in "solid/polyMesh", "steel/polyMesh", "fluid/polyMesh", "surfaces", "polyMesh":
        (tmp_path / "my case/constant" / folder).mkdir(parents=True)
    assert complete(prefix, tmp_path, "-dr") == ["-dry-run"]
    assert complete(prefix, tmp_path / "my case", "-region", "") == ["fluid", "solid", "steel"]
    assert complete(prefix, tmp_path, "-case", r"my\ case", "-region", "s") == ["solid", "steel"]


def test_library_exports_just_what_the_headers_declare(prefix, tmp_path):
    headers = sorted((prefix / "include/solidFoam").iterdir())
    assert [header.name for header in headers] == ["plugin.h", "solidFoam.h"]
    declared = set(re.findall(r"\b(solidFoam\w+)\s*\(", run(tmp_path, "cc", "-E", "-P", *headers)))
    symbols = run(tmp_path, "nm", "--dynamic", "--defined-only",
                  the_one(prefix, "lib*/**/libsolidFoam.so"))
    assert "solidFoamRun" in declared
    assert {line.split()[-1] for line in symbols.splitlines()} == declared | {
        "xit_", "sinv_", "sprinc_", "sprind_", "rotsig_"}  # for UMATs


def test_program_builds_with_pkg_config(prefix, tmp_path):
    def ask(*options):
        return shlex.split(run(tmp_path, "pkg-config", *options, "solidFoam",
                               PKG_CONFIG_PATH=the_one(prefix, "lib*/**/pkgconfig")))
    (tmp_path / "program.c").write_text(PROGRAM)
    flags = ask("--cflags", "--libs")
    assert all(flag[2:].startswith(str(prefix)) for flag in flags if flag != "-lsolidFoam")
    run(tmp_path, "cc", "-std=c11", "-Wall", "-Werror", "program.c", "-o", "program", *flags)
    assert run(tmp_path, "./program", LD_LIBRARY_PATH=ask("--variable=libdir")[0]) == version()
    assert ask("--modversion") == version().split()[1:]


def test_program_and_plugin_build_with_find_package(prefix, tmp_path):
    (tmp_path / "program.c").write_text(PROGRAM)
    (tmp_path / "CMakeLists.txt").write_text(PROJECT.format(version=version().split()[1]))
    shutil.copy(prefix / "share/solidFoam/tutorials/plugins/ownLaw/arrudaBoyce.c", tmp_path)
    run(tmp_path, "cmake", "-S", ".", "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    run(tmp_path, "cmake", "--build", "build")
    assert run(tmp_path, "build/program") == version()
    assert str(prefix) in run(tmp_path, "ldd", "build/program")
    assert "solidFoamPlugin" in run(tmp_path, "nm", "--dynamic", "build/liblaw.so")


@pytest.mark.parametrize("name", ["linear/plateHole", "plugins/ownLaw"])
def test_copy_of_one_tutorial_runs(prefix, tmp_path, name):
    case = copy_tutorial(prefix, name, tmp_path)
    run_tutorial(prefix, case)
    assert (case / "plot.png").exists()


@pytest.mark.parametrize("variable, message", [("SOLIDFOAM", "Cannot find /nowhere"),
                                               ("SOLIDFOAM_INCLUDE", "no solidFoam/plugin.h")])
def test_tutorial_says_what_it_cannot_find(prefix, tmp_path, variable, message):
    case = copy_tutorial(prefix, "plugins/ownLaw", tmp_path)
    assert message in run_tutorial(prefix, case, status=1, **{variable: "/nowhere"})


def test_every_tutorial_is_installed_clean_with_its_tools(prefix):
    source, installed = tools.ROOT / "tutorials", prefix / "share/solidFoam/tutorials"
    cases = [installed / script.parent.relative_to(source) for script in source.glob("*/*/Allrun")]
    assert cases
    for case in cases:
        assert os.access(case / "Allrun", os.X_OK)
        assert ')/tools/runFunctions.sh"' in (case / "Allrun").read_text(), case
        assert 'CASE / "tools"' in (case / "check.py").read_text(), case
        assert (case / "tools/runFunctions.sh").exists() and (case / "tools/checking.py").exists()
        assert [*case.glob("**/0/D")] and not [*case.glob("**/log.*"), *case.glob("**/polyMesh")]
    assert (prefix / "share/solidFoam/docs/install.md").exists()


@pytest.mark.full
@pytest.mark.skipif(not shutil.which("dpkg-deb"), reason="this is not Debian")
def test_debian_package(tmp_path):
    run(tmp_path, tools.ROOT / "packaging/Allpack", ".", SOLIDFOAM_BUILD=BUILD)
    package = the_one(tmp_path, "solidfoam_*.deb")

    def names(field):
        return {item.split()[0] for item in run(tmp_path, "dpkg-deb", "-f", package, field)
                .split(",")}
    depends = names("Depends")
    assert {"libc6", "openmpi-bin"} <= depends
    for library in "libpetsc", "libscotch", "libmuparser":
        assert any(name.startswith(library) for name in depends)
    assert not any(name.endswith("-dev") or "openfoam" in name for name in depends)
    assert {"openfoam", "gmsh", "gcc", "python3-matplotlib"} <= names("Recommends")
    listing = run(tmp_path, "dpkg-deb", "--contents", package).splitlines()
    assert {line.split()[1] for line in listing} == {"root/root"}

    run(tmp_path, "dpkg-deb", "--extract", package, "root")
    usr = tmp_path / "root/usr"
    assert (usr / "share/man/man1/solidFoam.1.gz").exists()
    case = copy_tutorial(usr, "plugins/ownLaw", tmp_path)
    run_tutorial(usr, case)
    assert (case / "plot.png").exists()
