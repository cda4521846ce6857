#include "bridge.hpp"

#include <unistd.h>

#include <atomic>
#include <chrono>
#include <exception>
#include <filesystem>
#include <future>
#include <mutex>
#include <utility>
#include <variant>
#include <vector>

#include "normalign/error.hpp"

namespace normalign::python {
namespace {

nb::object from_errors_module(const char* name) {
  return nb::module_::import_("normalign._errors").attr(name);
}

void set_error(const char* type, const Error& error) {
  const nb::object message = from_errors_module("with_keywords")(to_python(error.what()));
  PyErr_SetObject(from_errors_module(type).ptr(), message.ptr());
}

/// Whether the job ended within a moment. The GIL is free meanwhile.
bool wait_briefly(const std::future<void>& outcome) {
  PyThreadState* const thread = PyEval_SaveThread();
  const bool done = outcome.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
  try {
    PyEval_RestoreThread(thread);
  } catch (...) {
    // At exit, Python before 3.14 ends a daemon thread here by unwinding it, which would abort the
    // process. Later versions leave the thread asleep, and so do we.
    for (;;) pause();
  }
  return done;
}

struct FieldConverter {
  nb::object operator()(const std::string& text) const { return to_python(text); }
  nb::object operator()(Decimal value) const { return nb::float_(value.to_double()); }
  nb::object operator()(auto value) const { return nb::cast(value); }
};

/// Warnings on their way from the job's threads to the caller's.
class Mailbox {
 public:
  void post(const std::string& message) {
    const std::lock_guard lock(mutex_);
    messages_.push_back(message);
  }

  void deliver() {
    std::vector<std::string> messages;
    {
      const std::lock_guard lock(mutex_);
      messages.swap(messages_);
    }
    for (const std::string& message : messages) from_errors_module("warn")(to_python(message));
  }

 private:
  std::mutex mutex_;
  std::vector<std::string> messages_;
};

}  // namespace

std::string lasting_path(const std::string& path) {
  std::error_code error;
  const std::filesystem::path absolute = std::filesystem::absolute(path, error);
  return error || path == "-" ? path : absolute.string();
}

std::vector<std::string> sources_of(const Records& first, const Records& second) {
  std::vector<std::string> sources = first.sources;
  sources.insert(sources.end(), second.sources.begin(), second.sources.end());
  return sources;
}

// Python runs signal handlers only on its main thread, and the library may poll from any other.
// So the job gets a thread of its own, and the caller's stays free to watch.
void run_job(Execution execution, const std::function<void(const Execution&)>& job) {
  std::atomic<bool> stop = false;
  Mailbox mailbox;
  execution.should_stop = [&] { return stop.load(); };
  execution.on_warning = [&](const std::string& message) { mailbox.post(message); };
  std::future<void> outcome = std::async(std::launch::async, [&] { job(execution); });
  try {
    for (bool done = false; !done;) {
      done = wait_briefly(outcome);
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
      mailbox.deliver();
    }
  } catch (const std::exception&) {
    stop = true;
    while (!wait_briefly(outcome)) continue;
    throw;
  }
  outcome.get();
}

void translate_errors() {
  nb::register_exception_translator([](const std::exception_ptr& thrown, void* /*payload*/) {
    try {
      std::rethrow_exception(thrown);
    } catch (const UsageError& error) {
      set_error("UsageError", error);
    } catch (const InputError& error) {
      set_error("InputError", error);
    } catch (const Error& error) {
      set_error("Error", error);
    }
  });
}

nb::str to_python(std::string_view text) {
  PyObject* decoded =
      PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "replace");
  if (decoded == nullptr) throw nb::python_error();
  return nb::steal<nb::str>(decoded);
}

std::string path_of(nb::handle path) {
  PyObject* encoded = nullptr;
  if (PyUnicode_FSConverter(path.ptr(), &encoded) == 0) throw nb::python_error();
  return nb::steal<nb::bytes>(encoded).c_str();
}

nb::dict fields_of(const Alignment& alignment, const Sequence& target, const Sequence& query,
                   const Extras& extras) {
  const AlignedRows rows = aligned_rows(alignment, target, query);
  nb::dict fields;
  fields["target"] = to_python(target.name);
  fields["query"] = to_python(query.name);
  fields["strand"] = alignment.strand == Strand::kPlus ? "+" : "-";
  fields["target_start"] = alignment.target_start;
  fields["target_end"] = alignment.target_end;
  fields["query_start"] = alignment.query_start;
  fields["query_end"] = alignment.query_end;
  fields["target_length"] = target.record_length();
  fields["query_length"] = query.record_length();
  fields["score"] = alignment.score.to_double();
  for_each_optional_member(alignment, [&](const char* name, const auto& member) {
    if (member) fields[name] = *member;
  });
  fields["cigar"] = to_python(to_string(alignment.cigar));
  fields["target_row"] = to_python(rows.target);
  fields["query_row"] = to_python(rows.query);
  for (const Field& field : extras.fields) {
    fields[field.name.c_str()] = std::visit(FieldConverter(), field.value);
  }
  for (const Track& track : extras.tracks) fields[track.name.c_str()] = to_python(track.marks);
  return fields;
}

}  // namespace normalign::python
