#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

#include "io/bytes/line_reader.hpp"
#include "local/search/search.hpp"

// The files through which `part` jobs hand their candidates to `join`. docs/cluster.md has the
// format.
namespace normalign::detail {

struct Part {
  /// Checksums of the residues, and of the options that decide the result.
  std::int64_t sequences_checksum = 0;
  std::int64_t options_checksum = 0;
  Shard shard;
  Candidates candidates;
  /// Of the axes that the upper tiers left, if the candidates are not on the whole ones.
  std::optional<std::int64_t> remainder_checksum;
  /// Numbers the way in which the work was divided. Parts before version 3 do not say, and have 0.
  std::int64_t division = 0;
};

/// Finds the shard's candidates.
Part make_part(Search& search, Shard shard);

void write_part(std::ostream& out, const Part& part);

/// Throws InputError if the file is no part, is of a later version, or is damaged or cut short.
Part read_part(LineReader& lines);

/// Whether the part was made with this search's scores and search options.
bool shares_options(const Search& search, const std::string& path);

/// Pools the candidates of part files. Throws InputError unless they are this search's, and
/// between them hold each of its shards once. Gives nothing, and warns, if they were made for
/// another last tier.
std::optional<Candidates> join_parts(Search& search, const std::vector<std::string>& paths);

}  // namespace normalign::detail
