#include "aivf/shared_code.hpp"

#include <utility>
#include <vector>

#include "c_api/boundary.hpp"

using namespace aivf::detail::c_api;

struct aivf_shared_code {
  explicit aivf_shared_code(aivf::SharedCode made) : code(std::move(made)), saved(code.save()) {}
  aivf::SharedCode code;
  std::vector<std::uint8_t> saved;
};

aivf_status aivf_shared_code_train(const void* sample, size_t sample_size, aivf_shared_code** code,
                                   aivf_error* error) {
  return guarded(code, error, [&] {
    return new aivf_shared_code(aivf::SharedCode::train(readable(sample, sample_size)));
  });
}

aivf_status aivf_shared_code_load(const void* saved, size_t saved_size, aivf_shared_code** code,
                                  aivf_error* error) {
  return guarded(code, error, [&] {
    return new aivf_shared_code(aivf::SharedCode::load(readable(saved, saved_size)));
  });
}

void aivf_shared_code_free(aivf_shared_code* code) { delete code; }

const void* aivf_shared_code_saved(const aivf_shared_code* code, size_t* saved_size) {
  if (saved_size != nullptr) *saved_size = code != nullptr ? code->saved.size() : 0;
  return code != nullptr ? code->saved.data() : nullptr;
}

size_t aivf_shared_code_encode_bound(const aivf_shared_code* code, size_t size) {
  return code != nullptr ? code->code.encode_bound(size) : 0;
}

aivf_status aivf_shared_code_encode(const aivf_shared_code* code, const void* input,
                                    size_t input_size, void* output, size_t capacity,
                                    size_t* written, aivf_error* error) {
  return guarded(written, error, [&] {
    return required(code).code.encode(readable(input, input_size), writable(output, capacity));
  });
}

aivf_status aivf_shared_code_decode(const aivf_shared_code* code, const void* input,
                                    size_t input_size, void* output, size_t original_size,
                                    aivf_error* error) {
  return guarded(error, [&] {
    required(code).code.decode(readable(input, input_size), writable(output, original_size));
  });
}
