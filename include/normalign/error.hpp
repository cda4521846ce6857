#pragma once

#include <stdexcept>

namespace normalign {

/// Base of everything the library throws, apart from std::bad_alloc.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Bad or oversized input, or a failed read or write. The command exits with status 1.
class InputError : public Error {
 public:
  using Error::Error;
};

/// A nonsensical option; the message names its flag. The command exits with status 2.
class UsageError : public Error {
 public:
  using Error::Error;
};

/// Execution::should_stop returned true.
class Cancelled : public Error {
 public:
  Cancelled() : Error("cancelled") {}
};

}  // namespace normalign
