# shellcheck shell=bash
# The steps that the tutorials' Allrun scripts share. Source this before changing directory.

tutorialsDir=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
repository=$(dirname "$tutorialsDir")

# The solver is SOLIDFOAM, or the one built in this repository, or the one on the PATH.
solver=$repository/build/bin/solidFoam
[[ -x $solver ]] || solver=solidFoam
solver=${SOLIDFOAM:-$solver}
if [[ $solver == */* && $solver != /* ]]; then
    solver=$PWD/$solver
fi

includeDir=${SOLIDFOAM_INCLUDE:-}
if [[ -n $includeDir && $includeDir != /* ]]; then
    includeDir=$PWD/$includeDir
fi

# Debian's OpenFOAM tools do not find their own settings without this.
export WM_PROJECT_DIR=${WM_PROJECT_DIR:-/usr/share/openfoam}

fail() {
    echo "$*" >&2
    exit 1
}

# Removes the mesh, the results and any built library from the case in the present folder.
# A coupled tutorial holds two cases.
cleanCase() {
    if [[ -d fluid && -d solid ]]; then
        (cd fluid && cleanCase && rm -rf 0 ../.fluid.coupled)
        (cd solid && cleanCase)
        rm -f plot.png
        return
    fi
    [[ -f system/controlDict ]] || fail "$PWD is not a case: it has no system/controlDict."
    local folder
    for folder in [0-9]*/; do
        if [[ $folder != 0/ && $folder =~ ^[0-9.]+(e[-+]?[0-9]+)?/$ ]]; then
            rm -rf "${folder%/}"
        fi
    done
    rm -rf constant/polyMesh postProcessing processor[0-9]* log.* mesh.msh plot.png lib*.so \
        report.html case.foam bracket.step
}

# startCase SCRIPT: enters the case that holds SCRIPT, and clears away its last run.
startCase() {
    command -v "$solver" >/dev/null ||
        fail "Cannot find $solver. Build it with Allwmake, put it on the PATH, or set SOLIDFOAM."
    cd "$(dirname "$1")" || exit
    [[ -w . ]] || fail "Cannot write to $PWD. Copy that folder with cp -r, and run the copy."
    cleanCase
}

packageOf() {
    case $1 in
    cc) echo "gcc, with libc6-dev" ;;
    gfortran | gmsh) echo "$1" ;;
    mpirun) echo openmpi-bin ;;
    *) echo openfoam ;;
    esac
}

# runLogged NAME COMMAND...: the output goes to log.NAME, whose end is shown on failure.
runLogged() {
    local name=$1 status=0
    shift
    command -v "$1" >/dev/null || fail "$1 is not installed. On Debian it is in $(packageOf "$1")."
    echo "Running $name on ${PWD##*/}"
    "$@" >"log.$name" 2>&1 </dev/null || status=$?
    if ((status != 0)); then
        echo "$name failed with status $status. The end of $PWD/log.$name:" >&2
        tail -n 20 "log.$name" >&2
        exit "$status"
    fi
}

# Prints the folder that holds solidFoam/plugin.h: that of an installed solver, or of a repository.
findHeaders() {
    local folder folders=("$includeDir")
    if [[ -z $includeDir ]]; then
        folder=$(realpath "$(command -v "$solver")")
        folders=("${folder%/*/*}/include" "${folder%/*/*/*}/include" "$repository/include")
    fi
    for folder in "${folders[@]}"; do
        if [[ -f $folder/solidFoam/plugin.h ]]; then
            echo "$folder"
            return
        fi
    done
    fail "There is no solidFoam/plugin.h in ${folders[0]}. Set SOLIDFOAM_INCLUDE to its folder."
}

# OpenFOAM's programs refuse a path with a space unless a switch is on.
allowSpaces() {
    local settings=$WM_PROJECT_DIR/etc/controlDict
    if [[ $PWD$(pwd -P) == *' '* && -f $settings ]]; then
        FOAM_CONTROLDICT=$(sed 's/\(allowSpaceInFileName *\)0/\11/' "$settings")
        export FOAM_CONTROLDICT
    fi
}

# runFoamTool TOOL [ARGUMENT...]: runs one of OpenFOAM's tools on the case.
runFoamTool() {
    allowSpaces
    runLogged "$1" "$@"
}

# runGmsh GEO_FILE: meshes with Gmsh, and converts the mesh. Physical surfaces become patches.
runGmsh() {
    runLogged gmsh gmsh -3 -format msh2 -o mesh.msh "$1"
    runFoamTool gmshToFoam mesh.msh
}

# setPatchType PATCH TYPE: for example, makes a patch from Gmsh empty.
setPatchType() {
    runFoamTool foamDictionary -entry "entry0.$1.type" -set "$2" constant/polyMesh/boundary
}

# Runs solidFoam, on SOLIDFOAM_RANKS ranks if that is above 1.
runSolver() {
    local ranks=${SOLIDFOAM_RANKS:-1}
    [[ $ranks =~ ^[1-9][0-9]*$ ]] || fail "SOLIDFOAM_RANKS must be 1, 2, 3..., not '$ranks'."
    if ((ranks == 1)); then
        runLogged solidFoam "$solver"
        return
    fi
    local mpirun=(mpirun --oversubscribe -np "$ranks")
    if ((EUID == 0)); then
        mpirun+=(--allow-run-as-root)
    fi
    runLogged solidFoam "${mpirun[@]}" "$solver" -parallel
}

# runCoupled [-shim]: runs the cases in solid/ and fluid/ together. solidFoam starts the fluid's
# solver, or with -shim that solver loads solidFoam.
runCoupled() {
    allowSpaces
    if (($# == 0)); then
        (cd solid && runSolver)
        return
    fi
    [[ $* == -shim ]] || fail "The only option is -shim."
    [[ -f ${FOAM_USER_LIBBIN:-}/libsolidFoamShim.so ]] ||
        fail "There is no host shim. Source an OpenFOAM that has headers, and run Allwmake."
    local patch
    patch=$(foamDictionary -entry fluidPatch -value solid/constant/fsiProperties)
    sed -i "/^ *$patch /s|type fixedValue;|type solidFoamDisplacement; solidCase \"../solid\";|" \
        fluid/0/pointDisplacement
    (cd fluid && runFoamTool "$(foamDictionary -entry application -value system/controlDict)" \
        -lib libsolidFoamShim.so)
}

# Runs check.py. Debian installs NumPy and Matplotlib for its own Python, so that comes first.
runCheck() {
    local python=/usr/bin/python3
    [[ -x $python ]] || python=python3
    "$python" -c 'from importlib.util import find_spec as has
raise SystemExit(not (has("numpy") and has("matplotlib")))' ||
        fail "The case is solved, but its check needs python3-numpy and python3-matplotlib."
    "$python" -B check.py
}
