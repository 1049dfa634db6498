pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

file(GLOB suites CONFIGURE_DEPENDS *Test.c)
foreach(suite IN LISTS suites)
    get_filename_component(name "${suite}" NAME_WE)
    add_executable(${name} "${suite}")
    target_link_libraries(${name} PRIVATE solidFoamCore PkgConfig::CMOCKA)
    add_test(NAME ${name} COMMAND ${name})
endforeach()

set_target_properties(lawsTest PROPERTIES ENABLE_EXPORTS ON) # it holds a UMAT

# Run on cases by the tests in ../cases.
foreach(name checkJacobian countAllocations parseFiles printCellMatrices printMatrices)
    add_executable(${name} ${name}.c)
    target_link_libraries(${name} PRIVATE solidFoamCore)
endforeach()
add_executable(driveCase driveCase.c)
target_link_libraries(driveCase PRIVATE solidFoamLibrary m)
add_executable(localHost localHost.c)
target_link_libraries(localHost PRIVATE solidFoamLibrary)
add_executable(coupleCase coupleCase.c)
target_include_directories(coupleCase PRIVATE ../../src)
target_link_libraries(coupleCase PRIVATE solidFoamLibrary MPI::MPI_C m)
add_library(testPlugin MODULE testPlugin.c)
target_include_directories(testPlugin PRIVATE ../../include)
set_target_properties(testPlugin PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/bin")
