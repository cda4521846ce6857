#include <algorithm>
#include <functional>
#include <map>
#include <tuple>
#include <vector>

#include "io/write/format_writer.hpp"
#include "io/write/gapless_blocks.hpp"

namespace normalign::detail {
namespace {

class ChainWriter final : public FormatWriter {
 public:
  using FormatWriter::FormatWriter;

 private:
  /// Collinear entries, in the target's order.
  struct Chain {
    std::vector<const Entry*> members;
    std::int64_t score = 0;  ///< In millionths.
  };

  void write_entry(const Entry& entry) override {
    if (entry.counts.matches + entry.counts.mismatches > 0) entries_.push_back(hold(entry));
  }

  void end_queries() override {
    std::vector<Chain> chains = join_entries();
    // UCSC's tools expect the highest score first.
    std::ranges::stable_sort(chains, std::greater(), &Chain::score);
    for (const Chain& chain : chains) put_chain(chain, ++count_);
    entries_.clear();
  }

  static bool follows(const Entry& later, const Entry& earlier) {
    const std::int64_t size = earlier.alignment.query_end - earlier.alignment.query_start;
    return later.alignment.target_start >= earlier.alignment.target_end &&
           later.stranded_query_start() >= earlier.stranded_query_start() + size;
  }

  /// A caller's own chain numbers may cover rows that are not collinear; those start a new chain.
  [[nodiscard]] std::vector<Chain> join_entries() const {
    std::vector<const Entry*> along_target;
    along_target.reserve(entries_.size());
    for (const Entry& entry : entries_) along_target.push_back(&entry);
    std::ranges::stable_sort(along_target, {}, [](const Entry* entry) {
      return std::pair(entry->alignment.target, entry->alignment.target_start);
    });
    std::vector<Chain> chains;
    std::map<std::tuple<std::int64_t, std::size_t, std::size_t, Strand>, std::size_t> open;
    for (const Entry* entry : along_target) {
      const Alignment& alignment = entry->alignment;
      std::size_t index = chains.size();
      if (alignment.chain) {
        const std::tuple key(*alignment.chain, alignment.target, alignment.query, alignment.strand);
        const auto [found, is_new] = open.emplace(key, index);
        if (!is_new && follows(*entry, *chains[found->second].members.back())) {
          index = found->second;
        }
        found->second = index;
      }
      if (index == chains.size()) chains.emplace_back();
      chains[index].members.push_back(entry);
      chains[index].score += alignment.score.millionths();
    }
    return chains;
  }

  /// The whole part is scaled on its own, since the millionths of the product would overflow.
  [[nodiscard]] std::int64_t scaled_score(const Chain& chain) const {
    const std::int64_t scale = document().options.chain_scale;
    return chain.score / Decimal::kMillion * scale +
           whole_score(Decimal::from_millionths(chain.score % Decimal::kMillion * scale));
  }

  void put_chain(const Chain& chain, std::size_t number) {
    std::vector<GaplessBlock> blocks;
    for (const Entry* member : chain.members) {
      append_blocks(blocks, member->alignment.cigar, member->alignment.target_start,
                    member->stranded_query_start());
      count_written(*member);
    }
    const Entry& first = *chain.members.front();
    print("chain {} {} {} + {} {} {} {} {} {} {} {}\n", scaled_score(chain),
          as_word(first.target.name), first.target.record_length(), blocks.front().target,
          blocks.back().target_end(), as_word(first.query.name), first.query.record_length(),
          first.strand(), blocks.front().query, blocks.back().query_end(), number);
    for (std::size_t i = 0; i + 1 < blocks.size(); ++i) {
      print("{}\t{}\t{}\n", blocks[i].size, blocks[i + 1].target - blocks[i].target_end(),
            blocks[i + 1].query - blocks[i].query_end());
    }
    print("{}\n\n", blocks.back().size);
  }

  std::vector<Entry> entries_;
  std::size_t count_ = 0;
};

}  // namespace

std::unique_ptr<AlignmentWriter> make_chain_writer(const Document& document) {
  return std::make_unique<ChainWriter>(document);
}

}  // namespace normalign::detail
