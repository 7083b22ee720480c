// Reading a results folder.
#pragma once

#include <filesystem>
#include <vector>

#include <optbench/harness/run/record.hpp>
#include <optbench/harness/study/manifest.hpp>

namespace optbench {

struct Results {
  Manifest manifest;
  std::vector<RunRecord> records;  ///< no run occurs twice

  /// The runs of the study, or of its shard, that have no record yet.
  std::vector<RunKey> missing() const;
};

/// Reads study.json and results.csv, also while a study is writing them. Throws InputError if either is damaged.
Results read_results(const std::filesystem::path& folder);

/// The folders directly inside this one that have a study.json, sorted.
std::vector<std::filesystem::path> results_folders_in(const std::filesystem::path& folder);

}  // namespace optbench
