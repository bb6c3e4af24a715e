add_library(cubicut_core
  bounds/certificate.cc
  bounds/cycles.cc
  bounds/enumerate.cc
  bounds/fixing.cc
  bounds/guidance.cc
  bounds/islands.cc
  bounds/local_search.cc
  bounds/part.cc
  bounds/relaxation.cc
  bounds/search.cc
  bounds/tabu.cc
  bounds/tighten.cc
  bounds/triple_factors.cc
  bounds/triple_kernel.cc
  bounds/two_partitions.cc
  bounds/warm_start.cc
  engine/engine.cc
  engine/ledger.cc
  engine/paper.cc
  engine/reporter.cc
  engine/run.cc
  engine/shrinking_instance.cc
  graph/cut_oracle.cc
  graph/cut_tree.cc
  graph/extreme_sets.cc
  graph/flow.cc
  graph/graph.cc
  graph/network.cc
  model/instance.cc
  model/options.cc
  model/problem.cc
  model/quotient.cc
  model/result.cc
  model/scale.cc
  rules/edge_cut.cc
  rules/edge_join.cc
  rules/pair_subgraph.cc
  rules/scan.cc
  rules/separation.cc
  rules/subset_join.cc
  rules/triangle_join.cc
  rules/triple_cut.cc
  rules/triple_join.cc
  rules/triple_subgraph.cc
)
add_library(cubicut::core ALIAS cubicut_core)
target_compile_features(cubicut_core PUBLIC cxx_std_20)
target_include_directories(cubicut_core PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(cubicut_core
  PUBLIC absl::status absl::statusor absl::strings absl::time
  PRIVATE absl::cleanup absl::flat_hash_map absl::flat_hash_set hwy::hwy)
# Highway includes this file again for each instruction set.
set_source_files_properties(bounds/triple_kernel.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
