#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <unordered_map>
#include <utility>
#include <vector>

#include "runtime/memory.hpp"

namespace normalign::detail::fogsaa {

/// How a partial alignment ends. With affine gaps, each is a node of its own.
enum Move : std::uint8_t { kPair, kDeletion, kInsertion };

struct Place {
  std::uint32_t block = 0;
  std::uint8_t cell = 0;
};

struct Node {
  std::uint32_t block = 0;
  std::uint8_t cell = 0;
  Move move = kPair;

  [[nodiscard]] Place place() const { return {block, cell}; }
};

/// The best gain so far of each node. Only the small blocks of cells that are reached take memory.
template <class Gain>
class Cells {
  static constexpr int kSide = 8;
  static constexpr std::uint32_t kUnlinked = 0;  ///< The first block is nobody's neighbour.

 public:
  static constexpr Gain kUnreached = std::numeric_limits<Gain>::min();
  /// With a share for the index and the queue.
  static constexpr double kBytesPerCell = 3 * sizeof(Gain) + 2;

  Place place_at(std::int64_t row, std::int64_t column) {
    return {find_or_add(row / kSide, column / kSide),
            static_cast<std::uint8_t>(row % kSide * kSide + column % kSide)};
  }
  Place right_of(Place place) {
    if (place.cell % kSide < kSide - 1) return {place.block, moved(place, 1)};
    Block& block = *blocks_[place.block];
    if (block.right == kUnlinked) block.right = find_or_add(block.row, block.column + 1);
    return {block.right, moved(place, 1 - kSide)};
  }
  Place below(Place place) {
    if (place.cell / kSide < kSide - 1) return {place.block, moved(place, kSide)};
    Block& block = *blocks_[place.block];
    if (block.below == kUnlinked) block.below = find_or_add(block.row + 1, block.column);
    return {block.below, moved(place, (1 - kSide) * kSide)};
  }

  [[nodiscard]] std::int64_t row(Place place) const {
    return std::int64_t{blocks_[place.block]->row} * kSide + place.cell / kSide;
  }
  [[nodiscard]] std::int64_t column(Place place) const {
    return std::int64_t{blocks_[place.block]->column} * kSide + place.cell % kSide;
  }
  /// By Move.
  std::array<Gain, 3>& gains(Place place) { return blocks_[place.block]->gains[place.cell]; }

 private:
  struct Block {
    std::uint32_t row = 0;
    std::uint32_t column = 0;
    std::uint32_t right = kUnlinked;
    std::uint32_t below = kUnlinked;
    std::array<std::array<Gain, 3>, std::size_t{kSide} * kSide> gains;
  };

  static std::uint8_t moved(Place place, int by) {
    return static_cast<std::uint8_t>(place.cell + by);
  }

  std::uint32_t find_or_add(std::uint32_t row, std::uint32_t column) {
    const auto [entry, is_new] = index_.try_emplace(std::uint64_t{row} << 32U | column,
                                                    static_cast<std::uint32_t>(blocks_.size()));
    if (is_new) {
      constexpr std::size_t kBlocksPerCheck = 4096;
      if (blocks_.size() % kBlocksPerCheck == kBlocksPerCheck - 1) {
        constexpr double kHeadroom = 1.1;
        require_memory(
            kHeadroom * kBytesPerCell * kSide * kSide * static_cast<double>(blocks_.size()),
            "--method fogsaa, still unfinished,");
      }
      Block& block = *blocks_.emplace_back(std::make_unique<Block>());
      block.row = row;
      block.column = column;
      block.gains.fill({kUnreached, kUnreached, kUnreached});
    }
    return entry->second;
  }

  std::vector<std::unique_ptr<Block>> blocks_;
  std::unordered_map<std::uint64_t, std::uint32_t> index_;
};

/// The paper's hashed priority queue: a chain of nodes for each fitness, newest first.
class Queue {
 public:
  [[nodiscard]] bool empty() {
    while (!chains_.empty() && chains_.begin()->second.empty()) {
      recent_[slot_of(chains_.begin()->first)] = {};
      chains_.erase(chains_.begin());
    }
    return chains_.empty();
  }

  void push(std::int64_t fitness, Node node) {
    Recent& recent = recent_[slot_of(fitness)];
    if (recent.chain == nullptr || recent.fitness != fitness) recent = {fitness, &chains_[fitness]};
    recent.chain->push_back(node);
  }

  /// The fittest node. Only after empty() has returned false.
  std::pair<std::int64_t, Node> pop() {
    auto& [fitness, chain] = *chains_.begin();
    const Node node = chain.back();
    chain.pop_back();
    return {fitness, node};
  }

 private:
  struct Recent {
    std::int64_t fitness = 0;
    std::vector<Node>* chain = nullptr;
  };
  static constexpr std::size_t kSlots = 251;
  static std::size_t slot_of(std::int64_t fitness) {
    return static_cast<std::uint64_t>(fitness) % kSlots;
  }

  std::map<std::int64_t, std::vector<Node>, std::greater<>> chains_;
  std::array<Recent, kSlots> recent_{};
};

}  // namespace normalign::detail::fogsaa
