// The command line and the environment variables of cubicut-server.

#ifndef CUBICUT_SERVER_DAEMON_FLAGS_H_
#define CUBICUT_SERVER_DAEMON_FLAGS_H_

#include <string>
#include <variant>

#include "absl/time/time.h"
#include "server/config.h"

namespace cubicut {

struct DaemonConfig {
  ServerConfig server;
  std::string metrics_listen;
  absl::Duration grace = absl::Seconds(30);
};

// The configuration, with defaults sized to the machine; or an exit code, once help or an error
// has been printed.
std::variant<DaemonConfig, int> ParseServerFlags(int argc, const char* const* argv);

}  // namespace cubicut

#endif  // CUBICUT_SERVER_DAEMON_FLAGS_H_
