// The terminal: results on standard output; messages and a line of progress on standard error.
// Every function is thread-safe.

#ifndef CUBICUT_CLIENT_COMMANDS_CONSOLE_H_
#define CUBICUT_CLIENT_COMMANDS_CONSOLE_H_

#include <functional>
#include <string_view>

#include "absl/status/status.h"
#include "client/commands/commands.h"

namespace cubicut::cli {

absl::Status Print(std::string_view text);
// For text that is too long to build first.
absl::Status PrintFrom(const std::function<void(Output&)>& write);

void PrintNote(std::string_view line);
void PrintWarning(std::string_view line);
void PrintError(const absl::Status& status);

// On a terminal the line replaces the last one, and the next message wipes it.
void ShowProgress(ProgressMode mode, std::string_view line);
void ClearProgress();

// A mistake on the command line, which ends with exit code 2.
absl::Status UsageError(std::string_view message);
// A failure whose cause has been printed.
absl::Status AlreadyReported();

// Prints the error, if any, and returns the exit code.
int ExitCode(const absl::Status& status);

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_COMMANDS_CONSOLE_H_
