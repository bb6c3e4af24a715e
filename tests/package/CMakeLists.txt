# An outside project that links Cubicut: installed, or fetched if CUBICUT_GIT_URL is set.
cmake_minimum_required(VERSION 3.25)
project(outside LANGUAGES C CXX)

if(CUBICUT_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(cubicut GIT_REPOSITORY ${CUBICUT_GIT_URL} GIT_TAG ${CUBICUT_GIT_TAG})
  FetchContent_MakeAvailable(cubicut)
else()
  find_package(cubicut 0.1 CONFIG REQUIRED)
  find_package(cubicut 0.2 CONFIG REQUIRED)
  find_package(cubicut 0.3 CONFIG REQUIRED)
endif()

foreach(library core client)
  add_executable(use_${library} use_${library}.cc)
  target_link_libraries(use_${library} PRIVATE cubicut::${library})
endforeach()

foreach(program use_release_0_1 use_release_0_2 use_release_0_3)
  add_executable(${program} ${program}.cc)
  target_link_libraries(${program} PRIVATE cubicut::core cubicut::client cubicut::server)
endforeach()
