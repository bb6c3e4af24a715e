#include "client/text/files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <atomic>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include "absl/cleanup/cleanup.h"
#include "client/text/status.h"

namespace cubicut::cli {
namespace {

constexpr size_t kLargestTransfer = 1 << 30;  // Within what zlib counts in 32 bits.

absl::Status TooManyBytes(uint64_t max_bytes) {
  return absl::ResourceExhaustedError(
      Cat("the content is larger than ", Bytes(max_bytes), ", the most that fits in memory"));
}

absl::StatusOr<std::string> Gunzip(std::string_view packed, uint64_t max_bytes) {
  z_stream stream = {};
  if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK) return absl::InternalError("zlib failed");
  const absl::Cleanup end = [&] { inflateEnd(&stream); };
  std::string bytes;
  size_t size = 0;
  while (true) {
    if (size == bytes.size()) {
      bytes.resize(std::min<uint64_t>(std::max(2 * size, 4 * packed.size() + 64), max_bytes + 1));
    }
    const size_t offered = std::min(packed.size(), kLargestTransfer);
    const size_t room = std::min(bytes.size() - size, kLargestTransfer);
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data()));
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef*>(bytes.data() + size);
    stream.avail_out = room;
    const int code = inflate(&stream, Z_NO_FLUSH);
    packed.remove_prefix(offered - stream.avail_in);
    size += room - stream.avail_out;
    if (size > max_bytes) return TooManyBytes(max_bytes);
    if (code == Z_STREAM_END) {
      if (packed.find_first_not_of('\0') == std::string_view::npos) break;
      inflateReset(&stream);  // Another member follows.
    } else if (code != Z_OK) {
      return BadInput("the gzip data is ", code == Z_BUF_ERROR ? "cut off" : "damaged", " at line ",
                      1 + std::count(bytes.data(), bytes.data() + size, '\n'));
    }
  }
  bytes.resize(size);
  return bytes;
}

// Writes to `descriptor` and closes it.
absl::Status WriteAndClose(int descriptor, const std::string& path,
                           const std::function<absl::Status(Output&)>& write) {
  // "T" makes zlib pass the bytes through.
  gzFile file = descriptor < 0 ? nullptr : gzdopen(descriptor, path.ends_with(".gz") ? "w" : "wT");
  if (file == nullptr) return SystemError(path, "write");
  absl::Status written;
  Output out([&](std::string_view block) {
    if (written.ok() && gzfwrite(block.data(), 1, block.size(), file) != block.size()) {
      written = SystemError(path, "write");
    }
  });
  absl::Status status = write(out);
  if (status.ok()) out.Flush();
  if (gzclose(file) != Z_OK) written.Update(SystemError(path, "write"));
  status.Update(written);
  return status;
}

}  // namespace

std::string DisplayName(const std::string& path) { return path == "-" ? "standard input" : path; }

absl::Status SystemError(const std::string& path, std::string_view action) {
  const std::string cause = std::generic_category().message(errno);
  return absl::FailedPreconditionError(Cat(path, ": cannot ", action, ": ", cause));
}

absl::StatusOr<std::string> Unpack(std::string bytes, uint64_t max_bytes) {
  if (bytes.starts_with("\x1f\x8b")) return Gunzip(bytes, max_bytes);
  constexpr std::pair<std::string_view, std::string_view> kUnsupported[] = {
      {"PK\x03\x04", "a ZIP archive or a spreadsheet; unpack it, or save it as CSV"},
      {"\xd0\xcf\x11\xe0", "an Excel workbook; save it as CSV"},
      {"\x89HDF", "HDF5; save the edges as CSV"},
      {"\x93NUMPY", "a NumPy array; save the edges as CSV"},
      {"%%MatrixMarket",
       "in Matrix Market format; delete that line and the size to get an edge list"},
      {"BZh91AY", "packed with bzip2; unpack it, or pipe it in as -"},
      {"\3757zXZ", "packed with xz; unpack it, or pipe it in as -"},
      {"\x28\xb5\x2f\xfd", "packed with zstd; unpack it, or pipe it in as -"}};
  for (const auto& [magic, what] : kUnsupported) {
    if (bytes.starts_with(magic)) return BadInput("the file is ", what);
  }
  return bytes;
}

absl::StatusOr<std::string> ReadFile(const std::string& path, uint64_t max_bytes) {
  const std::string name = DisplayName(path);
  const int file = path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return SystemError(name, "read");
  const absl::Cleanup end = [file] { close(file); };
  struct stat info = {};
  const uint64_t expected = fstat(file, &info) == 0 && S_ISREG(info.st_mode) ? info.st_size : 0;
  if (expected > max_bytes) return At(name, TooManyBytes(max_bytes));
  std::string bytes(expected + 1, '\0');
  size_t size = 0;
  while (true) {
    if (size == bytes.size()) bytes.resize(std::min<uint64_t>(2 * size + 65536, max_bytes + 1));
    const ssize_t got = read(file, bytes.data() + size, bytes.size() - size);
    if (got == 0) break;
    if (got < 0 && errno != EINTR) return SystemError(name, "read");
    size += std::max<ssize_t>(got, 0);
    if (size > max_bytes) return At(name, TooManyBytes(max_bytes));
  }
  bytes.resize(size);
  return At(name, Unpack(std::move(bytes), max_bytes));
}

std::string TemporaryBeside(const std::string& path) {
  static std::atomic<uint64_t> serial = 0;
  return std::filesystem::path(path).replace_filename(
      Cat(".cubicut-", getpid(), '-', serial.fetch_add(1), ".partial"));
}

absl::Status WriteFile(const std::string& path, const std::function<absl::Status(Output&)>& write) {
  if (path == "-") return WriteAndClose(dup(STDOUT_FILENO), "standard output", write);
  struct stat info = {};
  const bool exists = stat(path.c_str(), &info) == 0;
  if (exists && (!S_ISREG(info.st_mode) || IsOneOf(path, {"/dev/stdout", "/dev/stderr"}))) {
    return WriteAndClose(open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC), path, write);
  }
  std::error_code error;
  const std::string target = exists ? std::filesystem::canonical(path, error).string() : path;
  const std::string temporary = TemporaryBeside(target);
  const mode_t mode = exists ? info.st_mode & 0777 : 0666;
  absl::Status status = WriteAndClose(
      open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode), path, write);
  if (status.ok() && rename(temporary.c_str(), target.c_str()) != 0) {
    status = SystemError(path, "write");
  }
  if (!status.ok()) unlink(temporary.c_str());
  return status;
}

absl::Status WriteFile(const std::string& path, std::string_view content) {
  return WriteFile(path, [content](Output& out) {
    out << content;
    return absl::OkStatus();
  });
}

absl::Status CheckWritable(const std::string& path, const std::string& input) {
  if (path == "-") return absl::OkStatus();
  std::error_code error;
  if (input != "-" && std::filesystem::equivalent(path, input, error)) {
    return BadInput(path, ": the output would replace the input; choose another name");
  }
  if (std::filesystem::is_directory(path, error))
    return BadInput(path, ": is a folder, not a file");
  if (access(path.c_str(), W_OK) == 0) return absl::OkStatus();
  if (errno == ENOENT) {
    const std::filesystem::path folder = std::filesystem::path(path).parent_path() / ".";
    if (access(folder.c_str(), W_OK) == 0) return absl::OkStatus();
  }
  return SystemError(path, "write");
}

}  // namespace cubicut::cli
