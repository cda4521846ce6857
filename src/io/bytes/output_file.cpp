#include "io/bytes/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <climits>
#include <cstdio>
#include <optional>
#include <ostream>
#include <utility>

#include "io/bytes/file_buffer.hpp"
#include "io/read/region.hpp"
#include "normalign/error.hpp"
#include "runtime/temporary_file.hpp"

namespace normalign::detail {
namespace {

constexpr mode_t kNewFileMode = 0666;

/// With its final slash.
std::string folder_of(const std::string& path) {
  const std::size_t slash = path.rfind('/');
  return slash == std::string::npos ? "./" : path.substr(0, slash + 1);
}

/// /dev/stdout may lead to a regular file, but one that the shell holds open.
bool names_descriptor(const std::string& path) {
  return path.starts_with("/dev/fd/") || path.starts_with("/proc/");
}

/// Renaming onto a symbolic link would replace the link instead of its file.
std::string follow_links(std::string path) {
  std::array<char, PATH_MAX> target{};
  for (int depth = 0; depth < 40 && !names_descriptor(path); ++depth) {
    const ssize_t size = ::readlink(path.c_str(), target.data(), target.size());
    if (size <= 0) break;
    path = target[0] == '/' ? "" : folder_of(path);
    path.append(target.data(), static_cast<std::size_t>(size));
  }
  return path;
}

void refuse_input(const std::string& path, const struct stat& output,
                  const std::vector<std::string>& inputs) {
  for (const std::string& source : inputs) {
    const std::string input_path = split_source(source).path;
    struct stat input {};
    const int status =
        input_path == "-" ? ::fstat(STDIN_FILENO, &input) : ::stat(input_path.c_str(), &input);
    if (status == 0 && input.st_dev == output.st_dev && input.st_ino == output.st_ino) {
      throw InputError(path + ": refusing to overwrite an input file; choose another name");
    }
  }
}

}  // namespace

struct OutputFile::State {
  std::string name;
  std::string final_path;  ///< Empty when writing directly.
  std::string draft_path;  ///< Empty while the draft has no name.
  std::optional<TemporaryFileGuard> draft_guard;
  int descriptor = -1;
  std::unique_ptr<FileBuffer> buffer;
  std::ostream stream{nullptr};

  State() = default;
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() {
    if (descriptor >= 0) ::close(descriptor);
    if (!draft_path.empty()) ::unlink(draft_path.c_str());
  }

  void check(bool succeeded) const {
    if (!succeeded) throw_write_error(name, errno);
  }

  [[nodiscard]] std::string descriptor_path() const {
    return fmt::format("/proc/self/fd/{}", descriptor);
  }

  /// Calls `create` with one hidden name after another, until one is free.
  template <class Create>
  void name_draft(Create create) {
    for (int attempt = 0; draft_path.empty(); ++attempt) {
      std::string path =
          fmt::format("{}.normalign-{}-{}", folder_of(final_path), getpid(), attempt);
      draft_guard.emplace(path);
      if (create(path.c_str())) {
        draft_path = std::move(path);
      } else {
        check(errno == EEXIST);
      }
    }
  }

  void open_draft() {
#ifdef O_TMPFILE
    // A file with no name leaves nothing behind even if the process is killed.
    descriptor =
        ::open(folder_of(final_path).c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, kNewFileMode);
    if (descriptor >= 0 && ::access(descriptor_path().c_str(), F_OK) == 0) return;
    if (descriptor >= 0) ::close(std::exchange(descriptor, -1));
#endif
    name_draft([this](const char* path) {
      descriptor = ::open(path, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, kNewFileMode);
      return descriptor >= 0;
    });
  }

  void open(const std::string& path, const std::vector<std::string>& inputs) {
    struct stat existing {};
    const bool exists = ::stat(path.c_str(), &existing) == 0;
    check(exists || errno == ENOENT);
    if (exists && S_ISREG(existing.st_mode)) refuse_input(path, existing, inputs);
    const std::string resolved = follow_links(path);
    if (names_descriptor(resolved) || (exists && !S_ISREG(existing.st_mode))) {
      descriptor = ::open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
      check(descriptor >= 0);
      return;
    }
    check(!exists || ::access(path.c_str(), W_OK) == 0);
    final_path = resolved;
    open_draft();
    // Not checked: some file systems have no modes.
    if (exists) ::fchmod(descriptor, existing.st_mode & 0777);
  }

  void close() {
    if (!final_path.empty()) {
      name_draft([this](const char* path) {
        return ::linkat(AT_FDCWD, descriptor_path().c_str(), AT_FDCWD, path, AT_SYMLINK_FOLLOW) ==
               0;
      });
    }
    // A network file system reports a full disk only here.
    check(::close(std::exchange(descriptor, -1)) == 0);
    if (!final_path.empty()) check(std::rename(draft_path.c_str(), final_path.c_str()) == 0);
    draft_guard.reset();
    draft_path.clear();
  }
};

OutputFile::OutputFile(const std::string& path, const std::vector<std::string>& inputs)
    : state_(std::make_unique<State>()) {
  const bool is_standard = path.empty() || path == "-";
  state_->name = is_standard ? "standard output" : path;
  if (!is_standard) state_->open(path, inputs);
  state_->buffer = std::make_unique<FileBuffer>(is_standard ? STDOUT_FILENO : state_->descriptor,
                                                state_->name, path.ends_with(".gz"));
  state_->stream.rdbuf(state_->buffer.get());
  // Lets the buffer's own message through, and ends a long listing at the first failed write.
  state_->stream.exceptions(std::ios::badbit);
}

OutputFile::~OutputFile() = default;

std::ostream& OutputFile::stream() { return state_->stream; }

void OutputFile::commit() {
  state_->buffer->finish();
  if (state_->descriptor >= 0) state_->close();
}

}  // namespace normalign::detail
