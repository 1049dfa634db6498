pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

file(GLOB suites CONFIGURE_DEPENDS *Test.c)
foreach(suite IN LISTS suites)
    get_filename_component(name "${suite}" NAME_WE)
    add_executable(${name} "${suite}")
    target_link_libraries(${name} PRIVATE solidFoamCore PkgConfig::CMOCKA)
    add_test(NAME ${name} COMMAND ${name})
endforeach()

# Run on cases by the tests in ../cases.
add_executable(checkJacobian checkJacobian.c)
target_link_libraries(checkJacobian PRIVATE solidFoamCore)
