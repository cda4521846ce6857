#include "normalign/options.hpp"

#include <gtest/gtest.h>

#include "normalign/error.hpp"
#include "normalign/local.hpp"
#include "options/tables.hpp"

namespace normalign {
namespace {

void set_flag(LocalOptions& options, const std::string& name, const std::string& text) {
  for (const Option& option : options_of(options)) {
    if (option.name == name) return option.set(text);
  }
  FAIL() << "no option " << name;
}

TEST(Options, TextSetsTheMemberAndComesBackAsFlags) {
  LocalOptions options;
  EXPECT_EQ(to_flags(options), "");
  set_flag(options, "threshold", "35e-3");
  set_flag(options, "matrix", "PAM30");
  set_flag(options, "exact", "true");
  options.mask = Mask::kResidues;
  EXPECT_EQ(options.threshold, Decimal(0.035));
  EXPECT_TRUE(options.exact);
  EXPECT_EQ(to_flags(options), "--threshold 0.035 --mask residues --matrix PAM30 --exact");
  options.scoring.matrix->name = "Ann's file";
  EXPECT_NE(to_flags(options).find(R"(--matrix 'Ann'\''s file' )"), std::string::npos);
  EXPECT_EQ(input_files(options_of(options)), std::vector<std::string>{"Ann's file"});
}

TEST(Options, APresetYieldsToWhatWasGivenEvenAtItsDefault) {
  LocalOptions options;
  set_flag(options, "mask", "box");
  options.strand = Strands::kPlus;
  detail::set_unless_given(options, "mask", "residues");
  detail::set_unless_given(options, "strand", "minus");
  detail::set_unless_given(options, "length-offset", "8000");
  EXPECT_EQ(to_flags(options), "--length-offset 8000 --strand plus --mask box");
}

TEST(Options, RefusedTextChangesNothing) {
  LocalOptions options;
  for (const char* text : {"0", "1.5", "", "2147483648", "7 "}) {
    EXPECT_THROW(set_flag(options, "min-match", text), UsageError) << text;
  }
  EXPECT_THROW(set_flag(options, "mask", "Box"), UsageError);
  EXPECT_THROW(set_flag(options, "best", "yes"), UsageError);
  EXPECT_EQ(to_flags(options), "");
}

TEST(Options, AMemberSetDirectlyIsHeldToItsRow) {
  LocalOptions options;
  options.band_width = 1;
  EXPECT_NO_THROW(validate(options));
  options.band_width = 0;
  EXPECT_THROW(validate(options), UsageError);
}

TEST(Options, ANumberTooSmallForADecimalIsRefused) {
  EXPECT_THROW(Decimal{1e-7}, UsageError);
  EXPECT_THROW(Decimal{-4e-7}, UsageError);
  EXPECT_EQ(Decimal(6e-7).millionths(), 1);
  EXPECT_EQ(Decimal(70.0 / 1500).to_string(), "0.046667");
}

}  // namespace
}  // namespace normalign
