// Genomes that share files, and are told apart by names such as HG002#1#chr6 (PanSN).

#include <fmt/format.h>

#include <memory>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "io/bytes/spool.hpp"
#include "io/read/sequence_formats.hpp"
#include "io/text.hpp"
#include "normalign/error.hpp"
#include "normalign/genomes.hpp"

namespace normalign {
namespace {

/// A genome's records need not follow each other, so all are read, and put aside, first.
struct PanSnShelf {
  struct Record {
    Sequence without_residues;
    std::int64_t offset;
    std::int64_t length;
  };
  struct Group {
    std::string name;
    std::vector<Record> records;
    std::int64_t length = 0;
  };

  void add(Sequence record, const std::string& source) {
    const std::string& name = record.name;
    const std::size_t first = name.find('#');
    if (first == std::string::npos || first == 0) {
      throw InputError(fmt::format(
          "{}: --per-genome needs names such as sample#1#contig, but a record is named {}; if "
          "each record is a genome, use --per-query",
          source, detail::in_quotes(name)));
    }
    if (!names.insert(name).second) {
      throw InputError(
          fmt::format("{}: another file has a record named {}", source, detail::in_quotes(name)));
    }
    const std::size_t second = name.find('#', first + 1);
    const std::string genome = name.substr(0, second == std::string::npos ? first : second);
    const auto [found, is_new] = group_by_name.emplace(genome, groups.size());
    if (is_new) groups.push_back({genome});
    Group& group = groups[found->second];
    const std::string residues = std::exchange(record.residues, {});
    group.records.push_back({std::move(record), spool.size(), std::ssize(residues)});
    group.length += std::ssize(residues);
    spool.append(residues);
  }

  [[nodiscard]] Sequences read(std::size_t group) const {
    Sequences records;
    for (const Record& record : groups[group].records) {
      records.emplace_back(record.without_residues).residues =
          spool.read(record.offset, record.length);
    }
    return records;
  }

  detail::Spool spool;
  std::vector<Group> groups;
  std::unordered_map<std::string, std::size_t> group_by_name;
  std::unordered_set<std::string> names;
};

}  // namespace

std::vector<Genome> genomes_by_name(const std::vector<std::string>& sources, Sequences records,
                                    const Execution& execution) {
  const auto shelf = std::make_shared<PanSnShelf>();
  for (const std::string& source : sources) {
    auto [path, selector] = detail::split_source(source);
    detail::Input input = detail::Input::open(path);
    const std::string file = input.name;
    detail::RecordCollector collector(file, std::move(selector), execution);
    collector.hand_records_to([&](Sequence record) { shelf->add(std::move(record), file); });
    detail::read_records(std::move(input), collector);
  }
  for (Sequence& record : records) shelf->add(std::move(record), "query");
  std::vector<Genome> genomes;
  for (const PanSnShelf::Group& group : shelf->groups) {
    const std::size_t number = genomes.size();
    genomes.push_back({group.name,
                       [shelf, number](const Execution&) { return shelf->read(number); },
                       group.length});
  }
  return genomes;
}

}  // namespace normalign
