add_library(cubicut_client STATIC
  attempt.cc
  channel.cc
  client.cc
  in_process.cc
  retry.cc
)
add_library(cubicut::client ALIAS cubicut_client)
target_link_libraries(cubicut_client
  PUBLIC cubicut_proto
  PRIVATE cubicut_server absl::cleanup absl::synchronization gRPC::grpc++)
