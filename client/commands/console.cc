#include "client/commands/console.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <optional>

#include "absl/strings/cord.h"
#include "client/text/status.h"

namespace cubicut::cli {
namespace {

constexpr char kUsagePayload[] = "cubicut/usage";
constexpr std::string_view kWipeLine = "\r\x1b[K";

std::mutex console_mutex;
bool progress_is_showing = false;
std::optional<std::chrono::steady_clock::time_point> last_progress;

bool Put(std::string_view text, FILE* file) {
  return text.empty() ||
         (std::fwrite(text.data(), 1, text.size(), file) == text.size() && std::fflush(file) == 0);
}

void WipeProgress() {
  if (std::exchange(progress_is_showing, false)) Put(kWipeLine, stderr);
}

bool CanRedraw() {
  static const bool can = [] {
    const char* terminal = std::getenv("TERM");
    return isatty(STDERR_FILENO) == 1 &&
           (terminal == nullptr || std::string_view(terminal) != "dumb");
  }();
  return can;
}

// The end of `line`, as much of it as fits the terminal.
std::string_view Fitted(std::string_view line) {
  winsize size = {};
  const size_t columns =
      ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
  while (!line.empty() && (line.size() >= columns || (line[0] & 0xC0) == 0x80))
    line.remove_prefix(1);
  return line;
}

}  // namespace

absl::Status Print(std::string_view text) {
  return PrintFrom([text](Output& out) { out << text; });
}

absl::Status PrintFrom(const std::function<void(Output&)>& write) {
  const std::lock_guard lock(console_mutex);
  WipeProgress();
  absl::Status status;
  Output out([&status](std::string_view block) {
    if (status.ok() && !Put(block, stdout)) status = SystemError("standard output", "write");
  });
  write(out);
  out.Flush();
  return status;
}

void PrintNote(std::string_view line) {
  const std::lock_guard lock(console_mutex);
  WipeProgress();
  Put(Printable(line) + '\n', stderr);
}

void PrintWarning(std::string_view line) { PrintNote(Cat("warning: ", line)); }

void PrintError(const absl::Status& status) { PrintNote(Cat("error: ", MessageOf(status))); }

void ShowProgress(ProgressMode mode, std::string_view line) {
  if (mode == ProgressMode::kNever || (mode == ProgressMode::kOnTerminal && !CanRedraw())) return;
  const std::lock_guard lock(console_mutex);
  const auto now = std::chrono::steady_clock::now();
  if (last_progress && now - *last_progress < std::chrono::milliseconds(CanRedraw() ? 80 : 1000))
    return;
  last_progress = now;
  progress_is_showing = CanRedraw();
  Put(CanRedraw() ? Cat(kWipeLine, Fitted(Printable(line))) : Printable(line) + '\n', stderr);
}

void ClearProgress() {
  const std::lock_guard lock(console_mutex);
  WipeProgress();
}

absl::Status UsageError(std::string_view message) {
  absl::Status status = BadInput(message);
  status.SetPayload(kUsagePayload, absl::Cord());
  return status;
}

absl::Status AlreadyReported() { return absl::AbortedError(""); }

int ExitCode(const absl::Status& status) {
  ClearProgress();
  if (status.ok()) return 0;
  if (status != AlreadyReported()) PrintError(status);
  return status.GetPayload(kUsagePayload) ? 2 : 1;
}

}  // namespace cubicut::cli
