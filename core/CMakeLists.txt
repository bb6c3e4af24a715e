add_library(cubicut_core
  engine/engine.cc
  engine/global_bounds.cc
  engine/ledger.cc
  engine/reporter.cc
  engine/run.cc
  engine/schedule.cc
  graph/cut_oracle.cc
  graph/cut_tree.cc
  graph/extreme_sets.cc
  graph/flow.cc
  graph/graph.cc
  graph/network.cc
  heuristics/agglomeration.cc
  heuristics/annealing.cc
  heuristics/column_kernel.cc
  heuristics/fusion.cc
  heuristics/improver.cc
  heuristics/insertion.cc
  heuristics/local_search.cc
  heuristics/regrouping.cc
  heuristics/table_gains.cc
  model/contradiction.cc
  model/exact_form.cc
  model/instance.cc
  model/options.cc
  model/problem.cc
  model/quotient.cc
  model/result.cc
  model/scale.cc
  relaxation/apex.cc
  relaxation/apex_partitions.cc
  relaxation/apex_stars.cc
  relaxation/apex_triangles.cc
  relaxation/certificate.cc
  relaxation/cycles.cc
  relaxation/detours.cc
  relaxation/families.cc
  relaxation/hypermetric.cc
  relaxation/odd_wheels.cc
  relaxation/reaches.cc
  relaxation/relaxation.cc
  relaxation/row_blocks.cc
  relaxation/row_kernel.cc
  relaxation/save_and_load.cc
  relaxation/square.cc
  relaxation/triangles.cc
  relaxation/triple_factors.cc
  relaxation/triple_kernel.cc
  relaxation/two_partitions.cc
  relaxation/warm_start.cc
  relaxation/wedges.cc
  relaxation/window.cc
  rules/edge_cut.cc
  rules/edge_join.cc
  rules/pair_subgraph.cc
  rules/paper.cc
  rules/scan.cc
  rules/separation.cc
  rules/shrinking_instance.cc
  rules/subset_join.cc
  rules/triangle_join.cc
  rules/triple_cut.cc
  rules/triple_join.cc
  rules/triple_subgraph.cc
  search/branch.cc
  search/branching.cc
  search/enumerate.cc
  search/excerpt.cc
  search/fixing.cc
  search/guidance.cc
  search/islands.cc
  search/pace.cc
  search/part.cc
  search/search.cc
  search/slack.cc
  search/tighten.cc
)
add_library(cubicut::core ALIAS cubicut_core)
target_compile_features(cubicut_core PUBLIC cxx_std_20)
target_include_directories(cubicut_core PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(cubicut_core
  PUBLIC absl::status absl::statusor absl::strings absl::time
  PRIVATE absl::cleanup absl::flat_hash_map absl::flat_hash_set hwy::hwy)
# Highway includes these files again for each instruction set.
set_source_files_properties(heuristics/column_kernel.cc
                            relaxation/row_kernel.cc relaxation/square.cc relaxation/triple_kernel.cc
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
