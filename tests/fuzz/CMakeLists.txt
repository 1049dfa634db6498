# A project of its own, since it needs clang. run.sh builds it.
cmake_minimum_required(VERSION 3.20)
project(solidFoamFuzzers LANGUAGES C)
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(PkgConfig REQUIRED)
find_package(MPI REQUIRED COMPONENTS C)
find_package(ZLIB REQUIRED)
pkg_check_modules(MUPARSER REQUIRED IMPORTED_TARGET muparser)
pkg_check_modules(PCRE2 REQUIRED IMPORTED_TARGET libpcre2-8)
find_library(LAPACK_LIBRARY lapack REQUIRED)
find_path(SCOTCH_INCLUDE scotch.h PATH_SUFFIXES scotch REQUIRED)
find_library(SCOTCH_LIBRARY scotch REQUIRED)
find_library(SCOTCH_ERRORS scotcherr REQUIRED)

set(sanitizers -fsanitize=fuzzer,address,undefined,float-cast-overflow)
add_compile_options(-O1 -gline-tables-only -Wno-psabi ${sanitizers} -fno-sanitize-recover=all)
add_link_options(${sanitizers})

get_filename_component(root ../.. ABSOLUTE)
file(GLOB sources CONFIGURE_DEPENDS
    ${root}/src/core/*.c ${root}/src/dictionary/*.c ${root}/src/dictionary/tables/*.c
    ${root}/src/caseFiles/*.c ${root}/src/mesh/*.c)
list(FILTER sources EXCLUDE REGEX "/(boxTree|clock|libraries|polygon|process|property|registry)\\.c$")
add_library(readers STATIC ${sources})
target_include_directories(readers PUBLIC ${root}/include ${root}/src)
target_include_directories(readers SYSTEM PRIVATE "${SCOTCH_INCLUDE}")
target_compile_definitions(readers PUBLIC _GNU_SOURCE SOLIDFOAM_VERSION="fuzzed")
set_source_files_properties(${root}/src/core/files.c PROPERTIES
    COMPILE_DEFINITIONS gzopen=openInsideCase)
target_link_libraries(readers PUBLIC MPI::MPI_C PkgConfig::MUPARSER PkgConfig::PCRE2 ZLIB::ZLIB
    "${LAPACK_LIBRARY}" "${SCOTCH_LIBRARY}" "${SCOTCH_ERRORS}" m)

foreach(name dictionary mesh field checkpoint)
    add_executable(${name} ${name}.c harness.c)
    target_link_libraries(${name} PRIVATE readers)
endforeach()
