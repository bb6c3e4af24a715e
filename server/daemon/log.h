// The server's log: one JSON object a line, on standard error.

#ifndef CUBICUT_SERVER_DAEMON_LOG_H_
#define CUBICUT_SERVER_DAEMON_LOG_H_

#include <string>

#include "proto/info.h"
#include "server/config.h"

namespace cubicut {

// A thread of its own does the writing, so a full pipe never holds up a job. While the one Log of
// a process exists, it takes gRPC's messages too.
class Log {
 public:
  Log();
  Log(const Log&) = delete;
  Log& operator=(const Log&) = delete;
  // Writes what is left.
  ~Log();

  void Started(const std::string& address, const ServerInfo& info);
  void Note(const std::string& event, const std::string& message);
  void Job(const JobRecord& job);
};

}  // namespace cubicut

#endif  // CUBICUT_SERVER_DAEMON_LOG_H_
