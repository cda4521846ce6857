#include "local/cluster/part_file.hpp"

#include <algorithm>

#include "local/cluster/job_identity.hpp"

namespace normalign::detail {
namespace {

/// Version 2 adds the `remainder` line, and version 3 `division`, `changes`, `row` and `cut`.
constexpr std::int64_t kPartVersion = 3;

void read_row(JobFileReader& in, std::vector<Row>& rows) {
  std::string_view cigar;
  const auto [top, bottom, left, right, score, evidence] = in.numbers<6>(&cigar);
  Row& row = rows.emplace_back();
  row.outline = {{top, bottom, left, right}, score, {}};
  row.evidence = std::min(evidence, kLargestInFile);
  in.require(in.version() > 2 && row.take_cigar(cigar));
}

}  // namespace

Part make_part(Search& search, const JobHeader& header, Shard shard) {
  search.require(Task::kParts);
  Part part{header, shard, search.find_candidates(shard), remainder_checksum(search)};
  std::sort(part.candidates.harvest.seeds.begin(), part.candidates.harvest.seeds.end());
  return part;
}

void write_part(std::ostream& out, const Part& part) {
  JobFileWriter file(out, "part", kPartVersion, part.header);
  const auto& [harvest, hits, pieces] = part.candidates;
  if (part.remainder_checksum) file.write("remainder", {*part.remainder_checksum});
  file.write("part", {part.shard.index + 1, part.shard.count});
  file.write("counts", {harvest.matches, harvest.skipped, hits.prefix_pairs});
  for (const Anchor& seed : harvest.seeds)
    file.write("seed", {seed.row, seed.column, seed.length, seed.score});
  for (const Box& box : hits.boxes) file.write("flag", {box.top, box.bottom, box.left, box.right});
  for (const std::vector<Row>* rows : {&pieces.rows, &pieces.cut}) {
    for (const Row& row : *rows) {
      const Box& box = row.outline.box;
      file.write(rows == &pieces.rows ? "row" : "cut",
                 {box.top, box.bottom, box.left, box.right, row.outline.score, row.evidence},
                 row.cigar);
    }
  }
  file.finish();
}

Part read_part(LineReader& lines) {
  JobFileReader in(lines, "part", kPartVersion);
  Part part{in.header(in.version() > 2)};
  if (in.version() > 1 && in.next_is("remainder")) part.remainder_checksum = in.numbers<1>()[0];
  const auto [number, count] = in.expect<2>("part");
  in.require(1 <= number && number <= count && (in.version() != 2 || part.remainder_checksum));
  part.shard = {number - 1, count};
  const auto [matches, skipped, prefix_pairs] = in.expect<3>("counts");
  part.candidates = {{{}, matches, skipped}, {{}, prefix_pairs}};
  while (true) {
    if (in.next_is("seed")) {
      part.candidates.harvest.seeds.push_back(in.anchor());
    } else if (in.next_is("flag")) {
      const auto [top, bottom, left, right] = in.numbers<4>();
      part.candidates.hits.boxes.push_back({top, bottom, left, right});
    } else if (in.next_is("row")) {
      read_row(in, part.candidates.pieces.rows);
    } else if (in.next_is("cut")) {
      read_row(in, part.candidates.pieces.cut);
    } else {
      in.finish();
      return part;
    }
  }
}

JobHeader read_part_header(const std::string& path) {
  LineReader lines(path);
  JobFileReader in(lines, "part", kPartVersion);
  return in.header(in.version() > 2);
}

}  // namespace normalign::detail
