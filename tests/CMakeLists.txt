find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

add_subdirectory(core)
add_subdirectory(server)
add_subdirectory(system)
add_subdirectory(client)
