#include <gtest/gtest.h>

#include <thread>
#include <vector>

#include "local/cases.hpp"
#include "normalign/local.hpp"

namespace normalign {
namespace {

TEST(Index, ServesSeveralFirstSearchesAtOnce) {
  const auto pair = cases::Generator(5).related_records(3000);
  const LocalOptions options{.length_offset = 200, .threshold = 0.15};
  const std::vector<Alignment> expected = local(pair.targets, pair.queries, options).alignments;
  ASSERT_FALSE(expected.empty());
  const Index index(pair.targets);
  std::vector<std::jthread> callers(4);
  for (std::jthread& caller : callers) {
    caller = std::jthread([&] {
      EXPECT_EQ(local(index, pair.queries, options, {.threads = 2}).alignments, expected);
    });
  }
}

}  // namespace
}  // namespace normalign
