cmake_minimum_required(VERSION 3.25)
project(cubicut VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Exact presolver for correlation clustering with costs on pairs and triples")

option(CUBICUT_PROGRAMS "Build cubicut and cubicut-server" ${PROJECT_IS_TOP_LEVEL})
option(CUBICUT_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(CUBICUT_UNITY "Compile the sources of each target together, which is faster" ON)
option(CUBICUT_WERROR "Treat warnings as errors" OFF)
set(CUBICUT_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_SANITIZE "-Og -g1")  # A build type that compiles quickly and keeps assertions.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_UNITY_BUILD ${CUBICUT_UNITY})
set(CMAKE_UNITY_BUILD_BATCH_SIZE 24)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# No fused multiply-add: results must not depend on the processor.
add_compile_options(-Wall -Wextra -ffp-contract=off $<$<BOOL:${CUBICUT_WERROR}>:-Werror>)
add_compile_definitions(CUBICUT_VERSION="${PROJECT_VERSION}")
if(CUBICUT_SANITIZE)
  add_compile_options(-fsanitize=${CUBICUT_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${CUBICUT_SANITIZE})
endif()

find_package(absl CONFIG REQUIRED)
find_package(hwy CONFIG REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(Protobuf REQUIRED)
find_package(gRPC CONFIG REQUIRED)
find_package(Threads REQUIRED)

add_subdirectory(core)
add_subdirectory(proto)
add_subdirectory(server)
add_subdirectory(client/rpc)
if(CUBICUT_PROGRAMS)
  add_subdirectory(client)
endif()

if(CUBICUT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
