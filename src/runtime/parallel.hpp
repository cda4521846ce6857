#pragma once

#include <cstddef>

// oneTBB's loop, compiled once: instantiating it for each of dozens of loops slows the build.
namespace normalign::detail {

/// Calls run(context, first, end) for ranges that together are [0, count).
void parallel_ranges(std::size_t count, void (*run)(const void*, std::size_t, std::size_t),
                     const void* context);

/// Calls body(index) for each index in [0, count), on the threads of run_on_threads().
template <class Index, class Body>
void parallel_for(Index count, const Body& body) {
  if (count <= 0) return;
  const auto run = [](const void* context, std::size_t first, std::size_t end) {
    for (std::size_t index = first; index < end; ++index)
      (*static_cast<const Body*>(context))(static_cast<Index>(index));
  };
  parallel_ranges(static_cast<std::size_t>(count), run, &body);
}

template <class First, class Second>
void parallel_invoke(const First& first, const Second& second) {
  parallel_for(2, [&](int which) { which == 0 ? void(first()) : void(second()); });
}

}  // namespace normalign::detail
