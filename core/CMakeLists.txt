add_library(cubicut_core
  model/instance.cc
  model/options.cc
  model/result.cc
)
add_library(cubicut::core ALIAS cubicut_core)
target_compile_features(cubicut_core PUBLIC cxx_std_20)
target_include_directories(cubicut_core PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(cubicut_core
  PUBLIC absl::status absl::statusor absl::strings absl::time
  PRIVATE absl::flat_hash_map absl::flat_hash_set hwy::hwy)
