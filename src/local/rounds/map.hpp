#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "local/problem/shard.hpp"
#include "local/rounds/guides.hpp"
#include "local/solve/row.hpp"

namespace normalign::detail {

/// What the pieces of a round's guides give.
struct AlignedPieces {
  std::vector<Row> rows;  ///< They may still overlap.
  std::vector<Row> cut;   ///< Whole paths that end where another piece's starts, with no score.

  void add(AlignedPieces more);
};

/// Best first.
struct ChainedPaths {
  std::vector<Path> paths;
  std::vector<std::int64_t> chains;     ///< Of each, from 1.
  std::vector<std::int64_t> qualities;  ///< Of each, if the plan asks for them.
};

/// Alignments in collinear chains. Each round finds guides in what is left, aligns along them, and
/// adds the rows that the masks allow, best first.
class Map {
 public:
  /// The arguments must outlive it.
  Map(const LocalProblem& problem, const Plan& plan, std::shared_ptr<const MapTarget> target,
      SearchLog& log);

  /// Adds a list that other rounds have made. True if it has taken some rows, and has freed bases
  /// of unrelated stretches or long gaps, which should then be searched again.
  bool adopt(const std::vector<Path>& list);
  /// What the rows use up.
  [[nodiscard]] std::vector<Box> blocks() const;
  /// The guides of the first round.
  std::vector<AnchorChain> backbone() { return guides_for(context_.plan.rounds.front()).chains; }
  /// The part of the work that machines can share.
  AlignedPieces align(const std::vector<AnchorChain>& guides, Shard shard);
  /// Runs the plan's map rounds. It aligns the first one's pieces unless it is given them all.
  void run_rounds(std::optional<AlignedPieces> first = std::nullopt);
  /// Drops the rows that no chain supports. Nothing but take() may follow.
  void keep_chains();
  /// The first `limit` rows. It needs no codes.
  ChainedPaths take(std::size_t limit);

 private:
  [[nodiscard]] std::vector<SupportedChain> chains_of(const std::vector<Row>& rows) const;
  Guides guides_for(const Round& round);
  /// Joins the cut paths, and adds the rows along them.
  void mend_cuts(AlignedPieces& pieces) const;
  /// Those in chains that the round believes.
  std::vector<Row> in_chains(const Round& round, std::vector<Row> rows);
  /// Adds the rows, and the parts of rows, that the masks allow. Gives the bases that they pair.
  std::int64_t add_greedily(std::vector<Row> rows);
  /// Takes out and adds those that overlap no other. Their rank does not matter, and going along
  /// the chains keeps the masks in the cache.
  std::int64_t add_uncontested(std::vector<Row>& rows);
  /// With a large target, frees what the next step can do without.
  void make_room();

  const LocalProblem& problem_;
  Odds odds_;
  Homology homology_;
  MapContext context_;
  std::optional<Masks> masks_;
  Footprint spanned_;
  std::vector<Row> rows_;
  /// After keep_chains(), for each row.
  struct Verdict {
    std::int64_t chain = 0;
    std::int64_t quality = 0;
  };
  std::vector<Verdict> verdicts_;
};

}  // namespace normalign::detail
