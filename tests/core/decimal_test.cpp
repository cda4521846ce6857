#include "normalign/decimal.hpp"

#include <gtest/gtest.h>

#include <limits>
#include <random>

#include "normalign/error.hpp"

namespace normalign {
namespace {

TEST(Decimal, ReadsEveryOrdinaryForm) {
  const std::pair<const char*, std::int64_t> cases[] = {{"6", 6'000'000},
                                                        {"-0.2", -200'000},
                                                        {"35e-3", 35'000},
                                                        {".5", 500'000},
                                                        {"+5.", 5'000'000},
                                                        {"1E+2", 100'000'000},
                                                        {"0.000001", 1},
                                                        {"0.1000000000000000000000", 100'000},
                                                        {"0e999", 0},
                                                        {"000000000000000000000001", 1'000'000},
                                                        {"9e12", 9'000'000'000'000'000'000}};
  for (const auto& [text, millionths] : cases) {
    EXPECT_EQ(Decimal::parse(text).millionths(), millionths) << text;
  }
}

TEST(Decimal, RefusesWhatItCannotHoldExactly) {
  for (const char* text :
       {"", ".", "-", "e5", "1e", "1e--2", "--1", "1.2.3", "1,5", " 1", "0x10", "nan", "inf",
        "0.0000001", "1e-7", "1e13", "1e2147483647", "1e99999999999", "99999999999999999999"}) {
    EXPECT_THROW(Decimal::parse(text), UsageError) << text;
  }
  using Limits = std::numeric_limits<double>;
  for (const double value : {Limits::quiet_NaN(), Limits::infinity(), -1e13}) {
    EXPECT_THROW(Decimal{value}, UsageError) << value;
  }
}

TEST(Decimal, PrintsTheShortestForm) {
  EXPECT_EQ(Decimal(783.4).to_string(), "783.4");
  EXPECT_EQ(Decimal(-200).to_string(), "-200");
  EXPECT_EQ(Decimal(-0.035).to_string(), "-0.035");
  EXPECT_EQ(Decimal().to_string(), "0");
}

TEST(Decimal, SurvivesTextAndDoubles) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 2000; ++i) {
    const auto millionths = static_cast<std::int64_t>(random()) >> (14 + i % 48);
    const Decimal value = Decimal::from_millionths(millionths);
    ASSERT_EQ(Decimal::parse(value.to_string()).millionths(), millionths);
    ASSERT_EQ(Decimal(value.to_double()).millionths(), millionths);
  }
}

}  // namespace
}  // namespace normalign
