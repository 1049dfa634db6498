# shellcheck shell=bash
# The Debian packages that each job needs, and a function that installs the missing ones.
# shellcheck disable=SC2034  # the lists are read by the scripts that source this one

buildPackages=(gcc libc6-dev make cmake pkg-config libopenmpi-dev openmpi-bin libpetsc-real-dev
    libmumps-dev libscotch-dev libmuparser-dev libpcre2-dev zlib1g-dev liblapack-dev
    libslepc-real-dev libqhull-dev libopenblas0-serial)
tutorialPackages=(openfoam gmsh gfortran python3 python3-numpy python3-matplotlib)
testPackages=(binutils libcmocka-dev python3-pytest python3-pytest-xdist openfoam-examples
    occt-misc locales)
debPackages=(binutils chrpath dpkg-dev)
lintPackages=(git clang-format clang-tidy shellcheck flake8 mypy)
# What the .deb recommends: a fast BLAS, a compiler for plugins, and what the tutorials need.
recommendedPackages=(libopenblas0-serial gcc libc6-dev "${tutorialPackages[@]}")

isInstalled() {
    [[ $(dpkg-query -W -f ' ${db:Status-Status} ' "$1" 2>/dev/null) == *' installed '* ]]
}

needPackages() {
    if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
        echo "This is not Debian. Install your system's equivalents of any of these that are" \
            "missing: $*" >&2
        return
    fi
    local package missing=() sudo=()
    for package in "$@"; do
        isInstalled "$package" || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    echo "Installing, which may take some minutes: ${missing[*]}"
    if ((EUID != 0)); then
        command -v sudo >/dev/null || {
            echo "There is no sudo here. As root, run: apt-get install ${missing[*]}" >&2
            return 1
        }
        sudo=(sudo)
    fi
    "${sudo[@]}" apt-get update -qq
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}
