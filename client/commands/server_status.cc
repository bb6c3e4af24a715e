// cubicut health and cubicut info.

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "client/commands/commands.h"
#include "client/commands/console.h"
#include "client/text/source.h"

namespace cubicut::cli {
namespace {

// Asks each server in turn, or the service inside this process if none is named.
template <typename Ask>
absl::Status AskEach(const ServerFlags& flags, Ask ask) {
  absl::Status outcome;
  for (absl::string_view piece :
       absl::StrSplit(absl::StrJoin(flags.connection.servers, ","), ',')) {
    const std::string server(Trim({piece.data(), piece.size()}));
    if (server.empty() && !flags.connection.servers.empty()) continue;
    ConnectionOptions connection = flags.connection;
    if (!server.empty()) connection.servers = {server};
    const auto client = Client::Connect(connection);
    Output out;
    if (flags.json) WriteJsonString(ToUtf8(server), out << "{\"server\":");
    const absl::Status status = client.ok() ? ask(**client, server, out) : client.status();
    if (!status.ok()) {
      if (flags.json) WriteJsonString(ToUtf8(MessageOf(status)), out << ",\"error\":");
      PrintError(status);
      outcome = AlreadyReported();
    }
    CUBICUT_TRY(Print((out << (flags.json ? "}\n" : "")).Take()));
  }
  return outcome;
}

void WriteInfoJson(const ServerInfo& info, Output& out) {
  const Limits& limits = info.limits;
  const auto seconds = [](absl::Duration time) {
    return time == absl::InfiniteDuration() ? "null" : Cat(absl::ToDoubleSeconds(time));
  };
  WriteJsonString(info.version, out << ",\"version\":");
  out << ",\"workers\":" << info.workers << ",\"running_jobs\":" << info.running_jobs
      << ",\"waiting_jobs\":" << info.waiting_jobs << ",\"admitted_bytes\":" << info.admitted_bytes
      << ",\"limits\":{\"nodes\":" << limits.nodes << ",\"edges\":" << limits.edges
      << ",\"triples\":" << limits.triples << ",\"memory_bytes\":" << limits.memory_bytes
      << ",\"message_bytes\":" << limits.message_bytes << ",\"queue\":" << limits.queue
      << ",\"client_workers\":" << limits.client_workers
      << ",\"upload_seconds\":" << seconds(limits.upload_time)
      << ",\"run_seconds\":" << seconds(limits.run_time)
      << ",\"stall_seconds\":" << seconds(limits.stall_time) << "},\"rules\":[";
  for (const std::string& rule : info.rules) {
    WriteJsonString(rule, &rule == info.rules.data() ? out : out << ',');
  }
  out << ']';
}

void WriteInfoText(const std::string& server, const ServerInfo& info, Output& out) {
  const Limits& limits = info.limits;
  const auto row = [&out](const char* heading, const std::string& text) {
    out << absl::StrFormat("  %-13s %s\n", heading, Printable(text));
  };
  const auto at_most = [](absl::Duration time) {
    return time == absl::InfiniteDuration() ? "unlimited" : "at most " + absl::FormatDuration(time);
  };
  out << (server.empty() ? "the service inside this process" : server) << '\n';
  row("version", info.version);
  row("workers", Cat(info.workers, ", with ", Counted(info.running_jobs, "job"), " running"));
  if (limits.client_workers > 0)
    row("one client", Cat("at most ", Counted(limits.client_workers, "worker")));
  row("queue", Cat(info.waiting_jobs, " of ", Counted(limits.queue, "job")));
  row("memory", Cat(Bytes(info.admitted_bytes), " of ", Bytes(limits.memory_bytes), " admitted"));
  row("instance", Cat("at most ", Counted(limits.nodes, "node"), ", ",
                      Counted(limits.edges, "edge"), ", ", Counted(limits.triples, "triple")));
  row("message", Cat("at most ", Bytes(limits.message_bytes)));
  row("upload time", at_most(limits.upload_time));
  row("run time", at_most(limits.run_time));
  row("stall time", at_most(limits.stall_time));
  row("rules", absl::StrJoin(info.rules, ", "));
}

}  // namespace

absl::Status RunHealth(const ServerFlags& flags) {
  return AskEach(flags, [&](Client& client, const std::string& server, Output& out) {
    CUBICUT_TRY(client.Health());
    out << (flags.json ? ",\"status\":\"SERVING\"" : Cat(server, ": SERVING\n"));
    return absl::OkStatus();
  });
}

absl::Status RunInfo(const ServerFlags& flags) {
  return AskEach(flags,
                 [&](Client& client, const std::string& server, Output& out) -> absl::Status {
                   CUBICUT_ASSIGN(const ServerInfo info, client.Info());
                   if (flags.json) {
                     WriteInfoJson(info, out);
                   } else {
                     WriteInfoText(server, info, out);
                   }
                   return absl::OkStatus();
                 });
}

}  // namespace cubicut::cli
