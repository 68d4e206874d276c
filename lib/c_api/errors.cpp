#include <cstdio>
#include <exception>
#include <new>

#include "c_api/boundary.hpp"

namespace aivf::detail::c_api {
namespace {

aivf_status status_of(ErrorKind kind) {
  switch (kind) {
    case ErrorKind::invalid_argument:
      return AIVF_ERROR_INVALID_ARGUMENT;
    case ErrorKind::wrong_format:
      return AIVF_ERROR_WRONG_FORMAT;
    case ErrorKind::unsupported:
      return AIVF_ERROR_UNSUPPORTED;
    case ErrorKind::corrupt:
      return AIVF_ERROR_CORRUPT;
    case ErrorKind::truncated:
      return AIVF_ERROR_TRUNCATED;
    case ErrorKind::over_limit:
      return AIVF_ERROR_OVER_LIMIT;
    case ErrorKind::output_too_small:
      return AIVF_ERROR_OUTPUT_TOO_SMALL;
    case ErrorKind::infeasible:
      return AIVF_ERROR_INFEASIBLE;
    case ErrorKind::wrong_dictionary:
      return AIVF_ERROR_WRONG_DICTIONARY;
    case ErrorKind::cancelled:  // The C API has no callback that could cancel.
      break;
  }
  return AIVF_ERROR_SYSTEM;
}

aivf_status report(aivf_error* error, aivf_status status, const char* message) {
  if (error != nullptr) std::snprintf(error->message, sizeof error->message, "%s", message);
  return status;
}

}  // namespace

aivf_status report_current_exception(aivf_error* error) noexcept {
  try {
    throw;
  } catch (const Error& thrown) {
    return report(error, status_of(thrown.kind()), thrown.what());
  } catch (const std::bad_alloc&) {
    return report(error, AIVF_ERROR_OUT_OF_MEMORY, aivf_status_text(AIVF_ERROR_OUT_OF_MEMORY));
  } catch (const std::exception& thrown) {
    return report(error, AIVF_ERROR_SYSTEM, thrown.what());
  } catch (...) {
    return report(error, AIVF_ERROR_SYSTEM, aivf_status_text(AIVF_ERROR_SYSTEM));
  }
}

void throw_null_argument() {
  throw Error(ErrorKind::invalid_argument, "a required pointer is NULL");
}

}  // namespace aivf::detail::c_api

const char* aivf_version() { return aivf::version(); }

const char* aivf_status_text(aivf_status status) {
  switch (status) {
    case AIVF_OK:
      return "success";
    case AIVF_ERROR_INVALID_ARGUMENT:
      return "invalid argument";
    case AIVF_ERROR_WRONG_FORMAT:
      return "not an aivfz stream";
    case AIVF_ERROR_UNSUPPORTED:
      return "unsupported feature";
    case AIVF_ERROR_CORRUPT:
      return "corrupt data";
    case AIVF_ERROR_TRUNCATED:
      return "truncated data";
    case AIVF_ERROR_OVER_LIMIT:
      return "over the limit";
    case AIVF_ERROR_OUTPUT_TOO_SMALL:
      return "output buffer too small";
    case AIVF_ERROR_INFEASIBLE:
      return "no feasible code";
    case AIVF_ERROR_OUT_OF_MEMORY:
      return "out of memory";
    case AIVF_ERROR_SYSTEM:
      return "system error";
    case AIVF_ERROR_WRONG_DICTIONARY:
      return "missing or wrong dictionary";
  }
  return "unknown status";
}
