#include "runtime/parallel.hpp"

#include <tbb/parallel_for.h>

namespace normalign::detail {

void parallel_ranges(std::size_t count, void (*run)(const void*, std::size_t, std::size_t),
                     const void* context) {
  if (count == 1) return run(context, 0, 1);
  using Range = tbb::blocked_range<std::size_t>;
  tbb::parallel_for(Range(0, count),
                    [=](const Range& range) { run(context, range.begin(), range.end()); });
}

}  // namespace normalign::detail
