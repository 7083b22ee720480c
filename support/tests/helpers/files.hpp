// Files and folders for the tests of every library.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace optbench::test {

std::filesystem::path source_dir();
std::filesystem::path build_dir();

/// The folder that an environment variable names. A test that needs outside data skips when there is none.
std::optional<std::filesystem::path> folder_from_environment(const char* variable);

std::string read_file(const std::filesystem::path& path);

/// A new empty folder, removed with the object.
class TemporaryFolder {
 public:
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }
  /// Writes a file in the folder and returns its path.
  std::filesystem::path write(const std::string& name, std::string_view content) const;

 private:
  std::filesystem::path path_;
};

}  // namespace optbench::test
