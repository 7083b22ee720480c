#include <optbench/harness/study/files.hpp>

#include <fcntl.h>
#include <fmt/core.h>

#include <array>
#include <cstdio>
#include <cstring>

#include <optbench/harness/cli/terminal.hpp>
#include <optbench/harness/run/descriptor.hpp>
#include <optbench/profiles/files.hpp>
#include <optbench/support/error.hpp>
#include <optbench/support/random.hpp>

namespace optbench {

namespace fs = std::filesystem;

std::string read_bytes(const fs::path& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file.is_open()) refuse_file("read", path);
  std::string bytes;
  std::array<char, 65536> block{};
  for (ssize_t count = 1; count != 0; bytes.append(block.data(), count)) {
    count = read(file.get(), block.data(), block.size());
    if (count < 0) refuse_file("read", path);
  }
  return bytes;
}

std::string read_users_text(const fs::path& path) {
  profiles::Notices notices;
  std::string text = profiles::read_text(path, notices);
  for (const std::string& notice : notices.lines()) warn(notice);
  return text;
}

void replace_file(const fs::path& path, std::string_view content) {
  const fs::path draft = path.parent_path() / ("." + path.filename().string() + ".new");
  const Descriptor file(open(draft.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
  if (file.is_open() && write_all(file.get(), content) && fdatasync(file.get()) == 0 &&
      std::rename(draft.c_str(), path.c_str()) == 0) {
    return;
  }
  const int cause = errno;
  unlink(draft.c_str());
  errno = cause;
  refuse_file("write", path);
}

std::string fingerprint(const fs::path& path) {
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) return "";
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  std::uint64_t hash = 0;
  for (;;) {
    std::array<std::uint64_t, 4096> block{};
    const ssize_t count = read(file.get(), block.data(), sizeof block);
    if (count < 0) return "";
    if (count == 0) return fmt::format("{:016x}", hash);
    for (ssize_t k = 0; 8 * k < count; ++k) hash = Random(hash ^ block[k]).bits();
    hash += count;
  }
}

void refuse_file(std::string_view action, const fs::path& path) {
  throw InputError(fmt::format("cannot {} {}: {}", action, path.string(), std::strerror(errno)));
}

}  // namespace optbench
