#pragma once

#include <iosfwd>
#include <optional>

#include "local/cluster/job_file.hpp"
#include "local/search/search.hpp"

// The files through which `part` jobs hand their candidates to `join`. docs/cluster.md has the
// format.
namespace normalign::detail {

struct Part {
  JobHeader header;
  Shard shard;
  Candidates candidates;
  /// Of the axes that the upper tiers left, if the candidates are not on the whole ones.
  std::optional<std::int64_t> remainder_checksum;
};

/// Finds the shard's candidates.
Part make_part(Search& search, const JobHeader& header, Shard shard);

void write_part(std::ostream& out, const Part& part);
/// Both throw InputError if the file is no part, is of a later version, or is damaged or cut short.
Part read_part(LineReader& lines);
JobHeader read_part_header(const std::string& path);

}  // namespace normalign::detail
