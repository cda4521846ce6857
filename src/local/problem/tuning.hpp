#pragma once

#include <array>
#include <cstdint>

#include "local/problem/problem.hpp"

// The numbers that decide what a heuristic search finds, each with its reason. None of them
// changes an exact result. Those that only size a buffer or a task stay beside their code.
namespace normalign::detail {

namespace tuning {

// Words and anchors.

/// Unrelated flanks are 20 apart, give or take 3; those of human and mouse 7, or 12 if a gap spoils
/// one.
constexpr std::uint32_t kMostFlankDistance = 12;
/// A gapless extension gives up after about a dozen unrelated bases' worth of evidence.
constexpr Evidence kGaplessDrop = 10 * kNat;
/// A satellite matches at every shift, and a dozen of them are enough to choose from.
constexpr std::int64_t kDeepest = 12;
/// A word that the target has no more often than this tells the copies of a repeat apart.
constexpr std::int64_t kRareWord = 3;
/// No genome-wide word is commoner than an exact match of 8 bases.
constexpr double kLeastRarity = 65536;
/// Masks about one base in a thousand of random DNA.
constexpr int kMaskEntryNats = 11;

// Exact matches, and the bands that grow from them.
/// Chance matches per residue of input that the default seed length allows.
constexpr double kChanceMatches = 2;
/// Under --per-query the test is set as for one query of a few kilobases.
constexpr double kCellsOfLoneQuery = 10000;
/// A copy of a repeat is first tried with one partner, and one more for so many occurrences.
constexpr std::int64_t kOccurrencesPerRival = 64;
/// An extension that scores no more than so many matches, nor than a third of the cutoff, is
/// dropped.
constexpr std::int64_t kChanceScore = 30;
/// The drop that any extension is allowed, in matches.
constexpr std::int64_t kLeastDrop = 20;
/// What an extension must gain in a strip, in matches, to count as steep; and for the next strip to
/// be tried as a straight one. That looks this many pairs ahead, so that no gap lies near its end.
constexpr std::int64_t kSteepGain = 16;
constexpr std::int64_t kStraightGain = 4;
constexpr int kStraightPairs = 40;
/// However dear gaps are, more mismatches than this may be the sign of one.
constexpr std::int64_t kMostStraightMismatches = 6;
/// It follows no longer gap; a bridge may.
constexpr Position kWidestReach = 400;
/// A bridge is a whole rectangle, so its cost grows with the square of this.
constexpr Position kLongestBridge = 4000;
/// A seed is simple if it has fewer different triplets than this. In yeast such seeds, if they
/// score under so many matches, would make a quarter of the extensions, and next to no alignment.
constexpr int kFewTriplets = 7;
constexpr Position kShortestSimpleSeed = 11;
constexpr Position kWeakSeed = 24;
/// A place of so many bases is barren once this many of its seeds have led nowhere.
constexpr Position kPlaceBases = 128;
constexpr std::int8_t kBarrenFailures = 4;
/// For each match of its seed's score, an extension may well go this many rows, and stray by one
/// diagonal.
constexpr Position kLikelyRows = 16;
/// A tandem repeat has an extension for every shift, and the best one masks the rest. So a seed is
/// left out once the boxes of this many extensions hold it, if they have this many rows per allowed
/// occurrence.
constexpr std::int64_t kCrowd = 8;
constexpr std::int64_t kCrowdRowsPerOccurrence = 1024;
/// Between copies of a frequent repeat, what follows a deep drop nearly always has a seed of its
/// own, and a bridge joins the two. So where this many bands cross a seed's row, its extension
/// gives up at a shallower drop and gets half the margin, which spares most of its cells.
constexpr std::uint8_t kFrequent = 12;
/// A narrowed bridge keeps within its ends' diagonals, and one more for so many rows.
constexpr Position kRowsPerStrayedDiagonal = 16;
/// Ties between paths of different lengths need a guess with a smaller denominator than this,
/// unless by a rare chance.
constexpr Position kTieProofDenominator = 64;
/// An alignment with less may be too short to hold a word and its flanks.
constexpr double kFlankedEvidence = 40 * kNat;

/// An extension is solved if it has this much of the cutoff. It is forced through its seed, so the
/// alignment there may score somewhat more.
constexpr std::int64_t kSolvedPercent = 75;
/// Around a gap a band is wider by the gap's length, up to this.
constexpr Position kMostDoubtedRows = 128;

/// How hard the search by exact matches looks. Drops and scores are in matches.
struct Effort {
  double chance_passes;  ///< Matches per residue of input that may pass the flank test by chance.
  int leaning_percent;   ///< What a SeedScreen asks as `leaning`, of what it asks in both flanks.
  /// An alignment near the threshold can drop by the cutoff at most. Stronger ones can drop
  /// further, but then both sides have seeds of their own, and a bridge joins them.
  std::int64_t most_drop;
  std::int64_t drop_in_repeats;
  std::int64_t drop_percent;   ///< Of its own score, for an extension that is still weak.
  std::int64_t climbing_drop;  ///< Allowed sideways while it gains, and while it gains steeply.
  std::int64_t steep_drop;
  /// Only the diagonal of a strip is computed if it has no more than this share of the mismatches
  /// that would repay two gaps.
  int straight_percent;
  /// An extension with less has led nowhere, if the cutoff is a quarter more. Under a lower cutoff,
  /// chance would make every place barren.
  std::int64_t fertile_score;
  std::int64_t solved_in_repeats;  ///< In place of kSolvedPercent.
  /// The band of a longer extension is narrowed, and so is its bridge to another repeat.
  Position narrowing_length;
};

constexpr Effort kFullEffort{.chance_passes = 0.0006,
                             .leaning_percent = 185,
                             .most_drop = 100,
                             .drop_in_repeats = 26,
                             .drop_percent = 100,
                             .climbing_drop = 26,
                             .steep_drop = 16,
                             .straight_percent = 100,
                             .fertile_score = 50,
                             .solved_in_repeats = 85,
                             .narrowing_length = Frame::kFar};
/// Within one genome nearly all the work and all the rows are of young repeats, whose every piece
/// has seeds. This computes 60% of the cells, and keeps over 99% of the rows in yeast and in human
/// DNA.
constexpr Effort kEffortInGenome{.chance_passes = 0.0001,
                                 .leaning_percent = 195,
                                 .most_drop = 45,
                                 .drop_in_repeats = 18,
                                 .drop_percent = 75,
                                 .climbing_drop = 18,
                                 .steep_drop = 12,
                                 .straight_percent = 170,
                                 .fertile_score = 58,
                                 .solved_in_repeats = 92,
                                 .narrowing_length = 600};
constexpr Position kSmallestGenome = 1000000;

inline const Effort& effort_for(const LocalProblem& problem) {
  return problem.lists_genome_repeats ? kEffortInGenome : kFullEffort;
}

// The rounds of a list that come before its last.

/// A round of long words, at a threshold that their sampling suffices for.
struct LongWordRound {
  int percent = 0;  ///< Of the highest possible threshold.
  int word = 0;
  int target_step = 0;
  int query_step = 0;
  std::int64_t max_occurrences = 0;
  int weight_percent = 0;  ///< What a chain must cover of the shortest alignment that can pass.
  /// At such identity the best alignments are parts of one path; lower down they need bands.
  bool follows_paths = false;
  /// It can miss a long alignment of low identity, which is harmless only where most of the input
  /// has aligned already.
  bool is_for_close_pairs = false;

  /// Whether it is at the search's own threshold.
  [[nodiscard]] bool is_last() const { return percent == 0; }
};
constexpr std::array<LongWordRound, 5> kLongWordRounds{{
    {90, 24, 7, 4, 4, 70, true},
    {80, 20, 4, 3, 16, 70, true},
    {60, 18, 3, 2, 32, 60},
    {40, 14, 2, 1, 64, 60},
    {24, 14, 2, 1, 64, 80, false, true},
}};
/// If T is at least this percentage of the highest, or --trim-to-identity asks for at least the
/// next identity, then long words replace exact matches in the last round too.
constexpr int kLeastLongWordPercent = 30;
constexpr double kLeastLongWordIdentity = 0.8;
constexpr LongWordRound kHighThresholdWords{0, 14, 2, 1, 32, 45};
/// A chain of the last round is aligned if its anchors have this share of what it takes to pass.
constexpr double kSurplusInAnchors = 0.6;
constexpr LongWordRound kCopyWords{0, 18, 3, 2, 32, 50, true};
constexpr double kLeastCopyIdentity = 0.88;
/// A base of a transposon starts no more anchors than this, and each needs so much: a copy has
/// longer ones, and its flanks have few rivals.
constexpr std::int64_t kDeepestCopies = 16;
constexpr Evidence kLeastCopyAnchor = 50 * kNat;
/// So many pairs of transposons take a second to align. Where there are more, each copy gets only
/// about so many of its closest partners, which cover 98% of the bases that all would in human DNA.
constexpr std::size_t kManyPairs = 10000;
constexpr std::int64_t kMostPartners = 8;
/// Shorter input is solved as fast in one round.
constexpr std::int64_t kLeastTieredBases = 150000;
/// Sampling can miss an alignment shorter than this.
constexpr std::int64_t kLeastSampledAlignment = 200;
/// Anchors that lie this many deep are in a long tandem array. Its rare words join copies at
/// random, and a chain of them would take the place of a better path.
constexpr Position kMostAnchorDepth = 24;
/// Diagonals on each side of such a round's anchors.
constexpr Position kPathMargin = 24;
/// Rounds above chance each let this many times more through, and stay this far below the flood.
constexpr double kChanceStep = 16;
constexpr double kLeastFlood = 4096;
constexpr int kChanceRounds = 3;
/// Under --synteny, the list stops where chance gives this many rows. A weaker one can only be kept
/// beside a stronger one, and is found by the search of the gaps.
constexpr double kChanceRows = 10;
/// Where the exact search tries long matches, as percentages of the highest possible threshold.
constexpr std::array<int, 6> kHeavyRunPercents{98, 95, 91, 87, 83, 78};

// The rounds of a map.

/// Chance hits for each word looked up: so few in the sparse round that nearly all its time goes to
/// reading the sequences, and in the dense round as many as cost about one lookup more.
constexpr double kSparseHits = 0.125;
constexpr double kDenseHits = 4;
/// In a large map, a chain must have so much that longer words find it too.
constexpr double kDenseHitsInLargeMap = 0.5;
/// A sparse index has at least this many words, or all, and at least one word in so many. One in 16
/// still gives human and mouse an anchor in every few kilobases.
constexpr double kFewestSparseWords = 250000;
constexpr double kMostSparsity = 16;
/// More frequent words are left to later rounds, which see less of the genome.
constexpr std::int64_t kSparseOccurrences = 10;
/// Beyond chance, in the dense round: under --seed-mask auto, and otherwise.
constexpr std::int64_t kFewOccurrences = 32;
constexpr std::int64_t kManyOccurrences = 1024;
/// The last round looks only for long alignments, so its words can be long too.
constexpr double kRepeatHits = 0.03;
/// It skips no word: a more frequent one gives a few of its places.
constexpr std::int64_t kRepeatOccurrences = 64;
constexpr std::int64_t kPlacesOfFrequentWord = 12;
/// The round itself, which may have most of a genome's repeats to read, tries fewer of each.
constexpr std::int64_t kOccurrencesInRepeatRound = 32;
constexpr std::int64_t kPlacesInRepeatRound = 4;
constexpr std::int64_t kDeepestInRepeatRound = 8;
/// A longer step would join one copy of a repeat to any other.
constexpr Position kLongestRepeatStep = 2000;
/// If the query has no more bases left than this, trying as many copies as of any other word costs
/// little, and a contig then finds its own.
constexpr std::int64_t kFewRepeatBases = 100000;
/// It is repeated at most so often, while the copies that it tried get used up, and it pairs a
/// base for every so many that it reads.
constexpr int kRepeatRounds = 8;
constexpr std::int64_t kColumnsPerGainedBase = 20;
/// A sparse anchor may have this much less than the best chance alignment; its chain decides.
constexpr Evidence kSparseAllowance = 6 * kNat;
/// A weaker chain waits for the dense round, in which a better partner may show.
constexpr Evidence kClearChain = 150 * kNat;
/// One with this much, after the discount for its copies, is more than a transposon.
constexpr Evidence kStrongChain = 600 * kNat;
/// Bases of input for each chance anchor that the dense round lets through.
constexpr double kBasesPerChanceAnchor = 400;
/// If more of the target is free than this, the dense round leaves out what chains span: their
/// gaps have been searched already, and what has moved is found by the last round.
constexpr double kMostFreeSearched = 2000000;
/// Beyond this many bases, the sparse index is freed after its round, and what rivals need of it
/// is made again.
constexpr std::int64_t kLargestKeptIndex = 250000000;
/// A longer step of a chain spans nothing.
constexpr Position kLongestSpannedGap = 20000;
/// The dense index has at most this many words, or one for so many bases of a larger target.
constexpr double kDenseWords = 16000000;
constexpr double kBasesPerDenseWord = 32;

// Chains.

/// A chain's neighbours are at most this far apart on each axis.
constexpr Position kLongestStep = 100000;
/// What a step costs beyond the logarithm of the number of places as near. Between anchors it is
/// what makes the places' chances sum to one. Between rows it is more, so that one gap in tens of
/// thousands gets a chance row.
constexpr Evidence kAnchorStep = 4 * kNat;
constexpr Evidence kRowStep = 13 * kNat;
/// Between distant genomes a gap often does hold a short homology, and the step costs less. They
/// are told by the mean score of their rows' pairs, as a share of a match's.
constexpr Evidence kDistantRowStep = 0;
constexpr double kCloseScore = 0.84;
constexpr double kDistantScore = 0.45;
/// A chain must have this much more than the best chance alignment: one unrelated pair in 3,000.
constexpr Evidence kBeyondChance = 8 * kNat;
/// An anchor's evidence is divided by the square of the copies that compete for its bases, but by
/// no more than this, so that a long one still places a contig that has nothing else.
constexpr std::int64_t kMostDiscount = 32;
/// In a gap, a weaker anchor is too often chance to count as a copy. One with this share of the
/// evidence of an exact match is not discounted.
constexpr Evidence kLeastCopy = 14 * kNat;
constexpr double kArrayScore = 0.85;
/// A chain whose anchors have less evidence than this for a pair is between distant genomes. Two
/// lower-case stretches there are too alike to be older than the genomes' split if they have this
/// much beyond so many times the usual evidence: they are young transposons, not the same copy.
constexpr double kDistantRate = 0.85 * kNat;
constexpr Evidence kTooAlike = 11 * kNat;
constexpr double kAncestralAnchor = 1.05;
constexpr double kAncestralRow = 0.75;
/// Lower case on both sides that only the last round finds is taken for two copies of a transposon,
/// unless the genomes are close and its pairs score nearly as well as theirs, within this.
constexpr double kMovedRepeatSlack = 0.06;
/// However small the input, a lone match of 20 bases says nothing about synteny.
constexpr Evidence kLeastChainOfRows = 32 * kNat;
/// Links this near on both axes count as one piece of homology.
constexpr Position kDenseGap = 200;
/// A chain that interrupts better ones on both sides has moved in one genome, or else pairs two
/// copies of a transposon. It is believed if it has a piece this long,
constexpr Position kLongPiece = 600;
/// or pairs this many bases, which are this share of its length,
constexpr Position kManyBases = 2000;
constexpr double kLeastDensity = 0.15;
/// or lies about as near to its neighbour in the query as in the target, as an inversion does.
constexpr Position kLocalSlack = 1000;
/// Repeats are also paired if they make up this share of a record.
constexpr double kFullLength = 0.8;
/// A shift this large within a tandem array may be a whole unit, so the copies are chosen afresh.
constexpr Position kShortestUnit = 12;
constexpr Position kLongestArray = 1000000;
/// An exact match this long is a link of its own where copies compete, so that the chain can change
/// copies at any difference.
constexpr Position kShortestExactLink = 24;
/// Nothing shorter could be told from chance.
constexpr Position kShortestSearched = 20;
/// Before they are aligned, anchors show only part of a piece.
constexpr Position kLongExtent = kLongPiece * 6 / 10;
/// Neighbours overlap this far just by running past a gap.
constexpr Position kShortestContest = 24;
/// Arrays this near each other are one.
constexpr Position kArraySlack = 100;
/// So are the genes of a cluster, which lie within a unit of each other, up to this.
constexpr Position kLongestClusterUnit = 10000;
/// How many earlier links of each near lane of diagonals are tried as a link's predecessor.
constexpr std::size_t kLinksTried = 40;

// The gaps of a chain.

/// An anchor in a narrower gap could not pay for its step.
constexpr Position kNarrowestSearchedGap = 16;
/// A smaller gap costs less to align whole than to seed.
constexpr std::int64_t kCellsUnseeded = 4000;
/// A wider gap is first searched without its lower case, so that no pair of young transposons can
/// lead the chain astray. A much wider one gets longer words before that, one in so many.
constexpr Position kMaskedGap = 400;
constexpr Position kWideGap = 12000;
constexpr double kHitsInWideGap = 0.25;
constexpr std::uint32_t kWideGapSparsity = 2;
/// Chance hits for each base of any other gap's query.
constexpr double kHitsInGap = 2;
constexpr std::int64_t kOccurrencesInGap = 64;
constexpr std::int64_t kDeepestInGap = 40;
/// A gap with an anchor for every so many of its query bases lies in a satellite.
constexpr Position kBasesPerCrowdedAnchor = 20;
/// In a satellite, the extensions from a gap's corners replace its chain of words if they lead by
/// one part in this many. Words tell the copies apart better, where they are not too frequent.
constexpr Evidence kExtensionLead = 10;
constexpr int kDeepestSeeding = 6;
/// A gap within a gap is searched with the same kind of words if it is so many times smaller.
constexpr std::int64_t kSmallerGap = 2;
/// An anchor in a gap may have this much less than the gap's best by chance, and its step costs
/// little: it is only a hint of where to align.
constexpr Evidence kBelowChance = 4 * kNat;
constexpr Evidence kHintStep = 1 * kNat;
constexpr Evidence kLeastHint = 5 * kNat;
/// But one that is found before all words have been tried must be beyond doubt.
constexpr Evidence kEarlyStep = 7 * kNat;
/// How far beyond a chain's end to look at a time: as far as the chain is long, within these.
constexpr Position kLeastEndReach = 1000;
constexpr Position kMostEndReach = 16000;
/// A first look beyond an end goes no further with the shortest words.
constexpr Position kDenseEndReach = 4000;
/// Within an anchor, a stretch is searched like a gap if its evidence is this far under half the
/// anchor's rate. Between identical flanks that takes a cluster of seven mismatches.
constexpr Evidence kPoorStretch = 16 * kNat;
/// Inversions are sought between anchors with this much evidence, in gaps at least so wide.
constexpr Evidence kSureAnchor = 150 * kNat;
constexpr Position kNarrowestInversion = 20;
/// One is in place if it displaces no more than this of the chain around it.
constexpr Evidence kMostDisplaced = 30 * kNat;
/// No word in a gap is commoner than an exact match of 3 bases.
constexpr double kLeastRarityInGap = 64;
/// Its words are so few and rare that the search costs little more than reading the gaps, and
/// still give an exact inversion of 50 bases about eight. Where the gaps are few, all are used.
constexpr double kHitsInInversions = 1.0 / 16;
constexpr std::uint32_t kInversionSparsity = 4;
constexpr Position kDenseInversionRows = 2000;

// Paths along a chain.

/// An exact match this long is trusted, but for its first and last few bases.
constexpr Position kTrustedRun = 36;
constexpr Position kDoubtedEnd = 12;
/// A window that has found no run to trust in this many rows ends at any.
constexpr Position kLongestWindow = 1024;
/// A map's band has this many diagonals on each side of an anchor.
constexpr Position kMapMargin = 8;
/// A gapless extension often runs this far past a gap.
constexpr Position kOvershoot = 16;
/// No path is forced across a larger gap that has no anchor.
constexpr std::int64_t kCellsCovered = 12000;
/// A longer gap belongs to the chain: it is put where its flanks match best, since gap scores would
/// break it up to pair the wrong copies. The flanks may have so many pairs without an anchor.
constexpr Position kLongGap = 64;
constexpr Position kUnanchoredFlank = 24;
/// A gap slides until that has cost so many best pairs. In a tandem array it can pass every copy.
constexpr std::int64_t kSlideDrop = 20;
/// Where a path has a gap for every so many pairs or more, each gap could as well lie elsewhere. It
/// is moved to the median of its places, which gets the most pairs right.
constexpr Position kPairsPerDoubtfulGap = 200;
constexpr double kSlideSharpness = 1.4;
/// A row's gap of this length may hold a block that has moved, so it stays open to later rounds.
constexpr Position kOpenGap = 500;
/// The chain's ends have been seeded, so little is left for an extension to find.
constexpr Position kEndExtension = 1000;

// What is homologous.

/// The shares of changed bases that a stretch may have, each about four times the one before.
constexpr std::array<double, 5> kDivergences{0.003, 0.015, 0.06, 0.18, 0.36};
/// Mammals have a gap for about ten substitutions, and its chance falls with this power of its
/// length; the last is the sum of those powers.
constexpr double kGapsPerChange = 0.11;
constexpr double kGapLengthPower = 1.6;
constexpr double kGapLengthsSum = 2.29;
/// One path is only one of the many ways to align diverged DNA, so it understates the homology. In
/// deciding where to cut, a gap gets this much back at the highest divergence.
constexpr Evidence kWaysPerGap = 2 * kNat;
/// What a change to the next divergence costs, and what a stretch of unrelated DNA does. So among
/// identical bases, junk is far likelier a replacement than a fast-changing stretch.
constexpr std::array<Evidence, 4> kDivergenceSteps{5 * kNat, 5 * kNat, 3 * kNat, kNat / 2};
constexpr Evidence kUnrelatedCost = 20 * kNat;
constexpr std::uint32_t kLongestPricedGap = 16;
/// No row could be made of a part with less.
constexpr Evidence kLeastRelated = 7 * kNat;
/// With fewer bases on either side, it is left in the row as a cluster of small differences.
constexpr Position kShortestUnrelated = 25;
/// Homology is likely to go on to a record's end, even past a late substitution.
constexpr Evidence kRecordEndBonus = 6 * kNat;

// A row's rivals.

/// So many bases of a chain, or three times as many of a long one, are sought elsewhere.
constexpr Position kProbeLength = 4000;
constexpr std::size_t kRivalsAligned = 3;
/// A moved block is a paralog if its query bases have a place that is better by this much, with at
/// most a third of its differences.
constexpr Evidence kBetterPlace = 10 * kNat;
/// So is one that could be a transposon, if its share of mismatches is more than so many times that
/// of the best chain, and this slack: each genome then has a copy that the other lacks. The best
/// chain must be so many times longer, to stand for the genomes.
constexpr Position kLongestTransposon = 10000;
constexpr double kMovedChanges = 4;
constexpr double kMovedSlack = 0.03;
constexpr Position kBestChainLengths = 10;
/// A stretch of a row is sought in the copies beside it if it has so many mismatches beyond that
/// share and the slack again. Where the share is over the next, the genomes differ as much as such
/// copies do.
constexpr double kLeastExcessMismatches = 20;
constexpr double kMostChangedCopies = 0.1;

// The sample that --preset genome fits its scores to.

/// So many windows of the query, which together are this share of it, within these lengths. In a
/// large genome a window must be long to have an anchor.
constexpr std::int64_t kSampleWindows = 32;
constexpr std::int64_t kBasesPerSampleBase = 100;
constexpr std::int64_t kShortestSampleWindow = 3000;
constexpr std::int64_t kLongestSampleWindow = 30000;
/// L and T, which keep what is plainly homologous.
constexpr std::int64_t kSampleOffset = 1000;
constexpr double kSampleThreshold = 0.02;

// The scores of --preset genome.
/// The counts are added to this many pairs of a distant homology.
constexpr double kPriorPairs = 500;
constexpr double kPriorTransitions = 0.17;
constexpr double kPriorTransversions = 0.14;
constexpr double kPriorGaps = 0.04;
constexpr double kPriorGapLength = 4;
/// Close genomes are aligned well by any scores, so theirs are made for their most changed parts.
constexpr double kLeastChanges = 0.2;
constexpr double kLeastGaps = 0.01;
/// Longer gaps are transposons, and say nothing about the short ones.
constexpr double kLongestCountedGap = 30;
/// A gap can usually slide, and one best path counts only one of its places.
constexpr double kPlacesPerGap = 2;
/// Coarse scores keep the solver's integers narrow.
constexpr double kStepsPerPoint = 20;
/// Composition counts in full from the first share of changes, and not at all below the second: if
/// matches scored unequally there, an unchanged stretch would be cut up by its composition.
constexpr double kDistantChanges = 0.2;
constexpr double kCloseChanges = 0.05;
/// L where an eighth of the bases or more have changed. Closer genomes get a larger one, and so
/// fewer, longer rows.
constexpr double kLeastOffset = 6000;
constexpr double kMostOffset = 500000;
/// T times L. It is low, because a row this weak is kept only between neighbours.
constexpr double kCutoffNats = 9.5;
/// Without chains, how many rows chance may give.
constexpr double kUnchainedExpect = 0.01;

// --preset short.
/// Far longer than a query, so that it is placed whole rather than trimmed to its best part.
constexpr std::int64_t kShortLengthOffset = 1000;
/// In matches: 20 bases with one mismatch pass the least, and 20 exact ones the most.
constexpr double kLeastCutoff = 16;
constexpr double kMostCutoff = 19;
/// About one query in this many may get a place by chance.
constexpr double kQueriesPerChancePlace = 50;
/// Chance matches of each word of a query, whatever the other queries are. In a bacterium that is
/// a word of 9, which 20 bases with one difference always hold.
constexpr double kChanceMatchesOfWord = 20;
constexpr double kShortestSeed = 7;
constexpr double kLongestSeed = 20;

/// Under --per-query, a record of this length has seeds to spare, and a seed must bring with it
/// this share of the shortest alignment, or of the longest seed.
constexpr Position kRecordWithManySeeds = 48;
constexpr double kShareInSeed = 0.85;
/// Its flanks must have this weight in a SeedScreen. Chance gives 12, and one flank that
/// matches 24.
constexpr int kFlanksInLongRecord = 20;
/// A degenerate record of up to this length is searched exactly. It may have a few N.
constexpr std::size_t kLongestPrimer = 100;

// --preset duplications.

constexpr std::int64_t kDuplicationLength = 1000;
constexpr double kDuplicationIdentity = 0.9;
/// Beside a match of 1, a mismatch and the first base of a gap cost this and one more, and each
/// further base 1. A row then runs through the more changed stretches of a copy.
constexpr double kDuplicationMismatch = 3;
/// L, in least lengths: so large that a long copy stays in one piece.
constexpr std::int64_t kDuplicationOffset = 20;

}  // namespace tuning

}  // namespace normalign::detail
