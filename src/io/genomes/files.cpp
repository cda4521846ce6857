// Genomes that are one file each, and their names.

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "core/letters.hpp"
#include "io/read/region.hpp"
#include "io/text.hpp"
#include "normalign/error.hpp"
#include "normalign/genomes.hpp"

namespace normalign {
namespace {

bool is_nameless_stream(const std::string& path) {
  return path.empty() || path == "-" || path == "/dev/stdin" || path.starts_with("/dev/fd/") ||
         path.starts_with("/proc/self/fd/");
}

bool has_gzip_extension(const std::filesystem::path& path) {
  std::string extension = path.extension().string();
  for (char& c : extension) c = detail::to_lower(c);
  return extension == ".gz" || extension == ".bgz";
}

std::int64_t rough_residues_in(const std::filesystem::path& path) {
  std::error_code error;
  const auto bytes = static_cast<std::int64_t>(std::filesystem::file_size(path, error));
  if (error) return 0;
  return has_gzip_extension(path) || path.extension() == ".2bit" ? 4 * bytes : bytes;
}

/// Gives genomes of one name what tells their sources apart: folders, regions or extensions.
void tell_namesakes_apart(std::vector<Genome>& genomes, const std::vector<std::size_t>& namesakes,
                          const std::vector<std::string>& sources) {
  std::string shared = sources[namesakes.front()];
  for (const std::size_t each : namesakes) {
    shared.erase(std::ranges::mismatch(shared, sources[each]).in1, shared.end());
  }
  const std::size_t shared_folders = shared.rfind('/') + 1;
  std::map<std::string, int> uses;
  for (const std::size_t each : namesakes) {
    const auto [path, selector] = detail::split_source(sources[each]);
    std::string& name = genomes[each].name;
    if (is_nameless_stream(path)) {
      name += std::to_string(each + 1);
    } else if (const std::size_t folders = path.rfind('/') + 1; folders > shared_folders) {
      name.insert(0, path, shared_folders, folders - shared_folders);
    }
    if (selector) name += ':' + *selector;
    ++uses[name];
  }
  for (const std::size_t each : namesakes) {
    if (uses[genomes[each].name] > 1) genomes[each].name = sources[each].substr(shared_folders);
  }
}

}  // namespace

std::string genome_name(const std::string& source) {
  const std::string path = detail::split_source(source).path;
  if (is_nameless_stream(path)) return "query";
  std::filesystem::path name = std::filesystem::path(path).filename();
  if (has_gzip_extension(name)) name = name.stem();
  return name.stem().string();
}

std::vector<Genome> genomes_of_files(const std::vector<std::string>& sources) {
  std::vector<Genome> genomes;
  std::map<std::string, std::vector<std::size_t>> by_name;
  for (const std::string& source : sources) {
    const std::string path = detail::split_source(source).path;
    // The reader's own message, now and not after hours on the other genomes.
    if (path != "-" && ::access(path.c_str(), R_OK) != 0) read_sequences(source);
    const std::string name = genome_name(source);
    for (const std::size_t earlier : by_name[name]) {
      if (sources[earlier] != source) continue;
      throw UsageError(fmt::format("the query {} is given twice", detail::in_quotes(source)));
    }
    by_name[name].push_back(genomes.size());
    genomes.push_back(
        {name, [source](const Execution& execution) { return read_sequences(source, execution); },
         rough_residues_in(path)});
  }
  for (const auto& [name, namesakes] : by_name) {
    if (namesakes.size() > 1) tell_namesakes_apart(genomes, namesakes, sources);
  }
  return genomes;
}

}  // namespace normalign
