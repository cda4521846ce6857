#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "io/annotation/annotation.hpp"
#include "report/axis.hpp"
#include "report/traces.hpp"

namespace normalign::detail {

enum class SiteKind { kCoding, kExon, kNoncoding };

struct PixelIdentity {
  double percent = 0;                    ///< Over the pixel, or 100 residues if that is more.
  SiteKind kind = SiteKind::kNoncoding;  ///< Of most of the pixel's aligned residues.
};

/// For each pixel of the axis; nothing where no residue is aligned. A residue counts once, in the
/// best alignment that holds it. One without a CIGAR has its mean identity all along.
std::vector<std::optional<PixelIdentity>> identity_profile(
    const DotPlot& plot, const PlotAxis& axis,
    const std::vector<std::vector<const Feature*>>& features, std::size_t pixels);

}  // namespace normalign::detail
