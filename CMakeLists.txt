cmake_minimum_required(VERSION 3.20)
project(solidFoam VERSION 0.1.0 LANGUAGES C
    DESCRIPTION "Finite volume solid mechanics in OpenFOAM case folders")

option(SOLIDFOAM_WERROR "Treat compiler warnings as errors" OFF)
option(SOLIDFOAM_SANITIZE "Build with ASan and UBSan" OFF)
if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/bin")

find_package(PkgConfig REQUIRED)
find_package(MPI REQUIRED COMPONENTS C)
find_package(ZLIB REQUIRED)
pkg_check_modules(PETSC REQUIRED IMPORTED_TARGET PETSc>=3.18)
pkg_check_modules(SLEPC REQUIRED IMPORTED_TARGET SLEPc>=3.18)
pkg_check_modules(MUPARSER REQUIRED IMPORTED_TARGET muparser)
pkg_check_modules(QHULL REQUIRED IMPORTED_TARGET qhull_r)
pkg_check_modules(PCRE2 REQUIRED IMPORTED_TARGET libpcre2-8)
find_library(LAPACK_LIBRARY lapack REQUIRED)
find_library(BLAS_LIBRARY blas REQUIRED)
find_path(MUMPS_INCLUDE dmumps_c.h HINTS ${PETSC_INCLUDE_DIRS} REQUIRED)
find_library(MUMPS_LIBRARY dmumps HINTS ${PETSC_LIBRARY_DIRS} REQUIRED)
find_path(SCOTCH_INCLUDE scotch.h PATH_SUFFIXES scotch REQUIRED)
find_library(SCOTCH_LIBRARY scotch REQUIRED)
find_library(SCOTCH_ERRORS scotcherr REQUIRED)

add_compile_options(-Wall -Wextra -Wshadow -Wconversion -Wstrict-prototypes -fno-math-errno)
# Kernels fuse multiplies with adds. No function that takes a SIMD vector is exported.
add_compile_options(-ffp-contract=fast -fopenmp-simd -Wno-psabi)
if(SOLIDFOAM_WERROR)
    add_compile_options(-Werror)
endif()
if(SOLIDFOAM_SANITIZE)
    add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
    add_link_options(-fsanitize=address,undefined)
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c)
# The tests link to these objects, since the library shows only its public interface.
add_library(solidFoamCore OBJECT ${sources})
set_target_properties(solidFoamCore PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
target_include_directories(solidFoamCore PUBLIC include src)
target_include_directories(solidFoamCore SYSTEM PRIVATE "${MUMPS_INCLUDE}" "${SCOTCH_INCLUDE}")
target_compile_definitions(solidFoamCore PUBLIC _GNU_SOURCE SOLIDFOAM_VERSION="${PROJECT_VERSION}")
target_link_libraries(solidFoamCore PUBLIC
    MPI::MPI_C PkgConfig::SLEPC PkgConfig::PETSC PkgConfig::MUPARSER PkgConfig::PCRE2 PkgConfig::QHULL
    ZLIB::ZLIB
    "${LAPACK_LIBRARY}" "${BLAS_LIBRARY}" "${MUMPS_LIBRARY}" "${SCOTCH_LIBRARY}" "${SCOTCH_ERRORS}"
    ${CMAKE_DL_LIBS} m)
# Abaqus's utility routines, which a UMAT finds in the program that loads it.
foreach(routine xit_ sinv_ sprinc_ sprind_ rotsig_)
    target_link_options(solidFoamCore INTERFACE "LINKER:--export-dynamic-symbol=${routine}")
endforeach()

add_library(solidFoamHeaders INTERFACE)
target_include_directories(solidFoamHeaders INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>")

set(exports "${PROJECT_SOURCE_DIR}/packaging/exports.map")
add_library(solidFoamLibrary SHARED)
set_target_properties(solidFoamLibrary PROPERTIES
    OUTPUT_NAME solidFoam VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
    LIBRARY_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/lib" LINK_DEPENDS "${exports}")
target_link_libraries(solidFoamLibrary PUBLIC solidFoamHeaders PRIVATE solidFoamCore)
target_link_options(solidFoamLibrary PRIVATE "-Wl,--version-script=${exports}")

add_executable(solidFoam applications/solidFoam/main.c applications/solidFoam/console.c
               applications/solidFoam/thinProducts.c)
target_link_libraries(solidFoam PRIVATE solidFoamCore)

include(packaging/install.cmake)

option(SOLIDFOAM_TESTS "Build the test programs" OFF)
if(SOLIDFOAM_TESTS)
    enable_testing()
    add_subdirectory(tests/unit)
endif()
